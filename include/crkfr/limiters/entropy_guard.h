// Relaxation (Ranocha and others, 2020): shortens a finished step until it creates no entropy.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/solution.h"

namespace crkfr {

/// The θ with H(uⁿ + θΔ) = H(uⁿ) + θG. It is 1 if the step keeps its budget, and none if there is
/// no root near 1. Collective.
std::optional<double> relaxation_factor(const Discretisation &space, const Solution &before, const Solution &after);

/// after = before + θ (after − before)
void relax(const Discretisation &space, const BatchArray &before, double theta, BatchArray &after);

}  // namespace crkfr
