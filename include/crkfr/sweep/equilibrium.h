// Measures what the scheme makes of an equilibrium u_e. All functions are collective.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The rates of change of u_e.
struct EquilibriumRates {
  /// Of an inner stage: L with all terms.
  BatchArray stage;
  /// What the faces add to that, without blending.
  BatchArray faces;
  /// The whole rate at α = 1. It is empty if the scheme never blends.
  BatchArray first_order;
};

/// The sponge is left out, and formulas in t are taken at t = 0.
EquilibriumRates equilibrium_rates(Discretisation &space);

/// A warning if the equilibrium is far from steady over a run of this length, or cancels a source. Else nothing.
std::string doubt_of_equilibrium(Discretisation &space, double duration);

}  // namespace crkfr
