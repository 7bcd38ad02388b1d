// Measures what the scheme makes of an equilibrium. All functions are collective.
#pragma once

#include "crkfr/terms/balance.h"

namespace crkfr {

/// The sponge is left out, and formulas in t are taken at t = 0.
EquilibriumRates equilibrium_rates(const Discretisation &space);

/// A warning if the equilibrium is far from steady over a run of this length, or cancels a source. Else nothing.
std::string doubt_of_equilibrium(const Discretisation &space, double duration);

}  // namespace crkfr
