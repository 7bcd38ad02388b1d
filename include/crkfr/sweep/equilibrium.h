// Measures what the scheme makes of an equilibrium u_e. All functions are collective.
#pragma once

#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// Sweeps of one explicit stage over u_e. The sponge is left out, and formulas in t are taken at t = 0.
struct EquilibriumProbe {
  explicit EquilibriumProbe(Discretisation &space);

  BatchArray whole_rates(double blending);
  /// The sum of the user's.
  BatchArray sources() const;

  Solution state;
  SweepCosts costs;
  Sweep sweep;
};

}  // namespace crkfr
