// A look at the step levels: whether new ones pay, and how long they hold. All functions are collective.
#pragma once

#include "crkfr/levels/grouping.h"
#include "crkfr/levels/pacing.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// Returns new levels for the own cells, if they are worth regrouping. The run has taken `short_steps`, and its mesh
/// may change after `lifetime` more.
std::optional<std::vector<int>> review_levels(Sweep &sweep, Solution &solution, double time, long short_steps,
                                              long lifetime, Pacing &pacing);

/// The share of the time that local steps would save.
double possible_saving(Sweep &sweep, Solution &solution, double time);

}  // namespace crkfr
