// A look at the step levels: whether new ones pay, and how long they hold. All functions are collective.
#pragma once

#include "crkfr/levels/grouping.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// What the choice of step levels remembers from one cycle to the next.
struct Pacing {
  /// The number of shortest steps until which the levels hold, and the pace that the fronts may bring until then.
  long levels_hold_until = 0;
  double anticipated_pace = 0;
  /// How far the long cells held the step back when the levels were last looked at.
  double drag = 1;
};

/// Returns new levels for the own cells, if they are worth regrouping. The run has taken `short_steps`, and its mesh
/// may change after `lifetime` more.
std::optional<std::vector<int>> review_levels(Sweep &sweep, Solution &solution, double time, long short_steps,
                                              long lifetime, Pacing &pacing);

/// The share of the time that local steps would save.
double possible_saving(Sweep &sweep, Solution &solution, double time);

}  // namespace crkfr
