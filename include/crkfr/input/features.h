// The features that a case can turn on, what each needs of the system, and the pairs that cannot be used together.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

struct Feature {
  const char *name;
  /// The key or the choice that turns it on.
  const char *setting;
  /// What it needs of the system, in words and as a test. Most need nothing.
  const char *need = nullptr;
  bool (*suits)(const Physics &) = nullptr;
};

struct Refusal {
  const char *first, *second, *reason;
};

const std::vector<Feature> &all_features();
const std::vector<Refusal> &all_refusals();

/// Those of one case. A feature with a need or a refusal is turned on by the code that reads its key.
class Features {
 public:
  /// Throws bad input if it does not suit the system, or one that is on already. `where` is the place of its key.
  void turn_on(const std::string &name, const std::string &where);
  /// Whether it goes with all that are on.
  bool allow(const std::string &name) const { return obstacle_to(name).empty(); }

  /// False for an example that is only read.
  bool is_for_this_program = true;
  std::string system;
  std::shared_ptr<const Physics> physics;

 private:
  std::string obstacle_to(const std::string &name) const;

  std::vector<std::string> on;
};

}  // namespace crkfr
