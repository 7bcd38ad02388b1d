// Relaxation (Ranocha and others, 2020): shortens a finished step until it creates no entropy.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

struct EntropyBudget {
  /// H before and after a step, the G that has come in, and a size against which rounding is measured.
  double before, after, inflow, scale;
};

/// The θ with H(uⁿ + θΔ) = H(uⁿ) + θG. It is 1 if the step keeps its budget, and none if there is
/// no root near 1. Collective.
std::optional<double> relaxation_factor(const Discretisation &space, const BatchArray &before, const BatchArray &after,
                                        const EntropyBudget &budget);

/// after = before + θ (after − before)
void relax(const Discretisation &space, const BatchArray &before, double theta, BatchArray &after);

}  // namespace crkfr
