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

/// The rates of change of u_e.
struct EquilibriumRates {
  /// Of an inner stage: L with all terms.
  BatchArray stage;
  /// What the faces add to that, without blending.
  BatchArray faces;
  /// The whole rate at α = 1. It is empty if the scheme never blends.
  BatchArray first_order;
};

EquilibriumRates equilibrium_rates(Discretisation &space);

}  // namespace crkfr
