// The systems that a program can solve.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

class Parameters;
class Section;

/// One system in one dimension. `entry_for<System>()` in crkfr/crkfr.h makes it.
struct SystemEntry {
  std::string name;
  int dim;
  std::string variant_key, variant_advice;
  int variant;
  std::vector<std::string> example;
  Variables (*variables)();
  std::shared_ptr<Physics> (*create)(Constants &);
  /// If it has one, this takes the place of `create`. It gets the section `Equations`.
  using Reader = std::function<std::shared_ptr<Physics>(Parameters &, Section &)>;
  Reader read = {};
};

using Registry = std::vector<SystemEntry>;

/// Those of `System = formulas`.
Registry formula_entries();
/// The program's own systems, with those and all others that are compiled on demand.
Registry with_systems_on_demand(Registry registry);

/// Each name once.
std::vector<std::string> system_names(const Registry &registry);

}  // namespace crkfr
