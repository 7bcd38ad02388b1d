// The totals whose rate of change is the same for every state, as the mass in a closed box. The equations of a steady
// state leave these open, so the search must keep them. All functions are collective.
#pragma once

#include "crkfr/steady/residual.h"

namespace crkfr {

class FixedTotals {
 public:
  /// Tries each variable, and each of the system's sums of them.
  explicit FixedTotals(Residual &given);

  bool empty() const { return totals.empty(); }
  /// Evenly shifts a change, so that it leaves them all as they are.
  void keep(Unknowns &change) const;
  /// Evenly takes out of a residual what would change them. That is rounding, or an error of ∇·B, but a long step would
  /// make much of it.
  void balance(Unknowns &values) const;

  /// The name of one that a source or a boundary changes for ever, if there is one.
  std::string drifting;

 private:
  /// The integral of a total's `value(index, batch, lane, node, variable)`, and that of the sizes of its terms.
  template <class Value>
  std::vector<double> integrate(const Total &total, const Value &value) const;

  template <class Unit>
  void take_out(Unknowns &values, const Unit &unit) const;

  const Residual &residual;
  std::vector<Total> totals;
};

}  // namespace crkfr
