// Where a solution first became inadmissible, for the message that says so.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

class DefectLog {
 public:
  explicit DefectLog(const Discretisation &discretisation) : space(discretisation) {}

  void clear() { defect.reset(); }
  /// Looks for a defect in a batch, unless a better one is known.
  void inspect(int batch, ConstNodes u);
  /// The clearest defect of all ranks, as in "the pressure is -0.1 at (0.5, 0.2)". Collective.
  std::string describe() const;

 private:
  struct Defect {
    int cell, node, quantity;
    double value;
    /// What the equation of state has to say, if that is the cause.
    std::string complaint;
  };

  /// A NaN is only the wake of a negative value elsewhere.
  bool has_cause() const { return defect && std::isfinite(defect->value); }

  const Discretisation &space;
  std::optional<Defect> defect;
};

}  // namespace crkfr
