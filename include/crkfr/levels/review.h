// A look at the step levels: whether new ones pay, and how long they hold. All functions are collective.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/levels/grouping.h"

namespace crkfr {

/// Whether the levels need a look before the next cycle.
bool review_is_due(const Integrator &integrator, const Pacing &pacing);

/// Returns new levels for the own cells, if they are worth regrouping. The mesh may change after `lifetime` short
/// steps.
std::optional<std::vector<int>> review_levels(Integrator &integrator, double time, long lifetime, Pacing &pacing);

/// The share of the time that local steps would save.
double possible_saving(Integrator &integrator, double time);

}  // namespace crkfr
