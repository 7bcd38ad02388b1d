// Estimates a run's steps and frames before it starts.
#pragma once

#include "crkfr/input/case.h"
#include "crkfr/output/console.h"

namespace crkfr {

/// Throws if a slip in `CFL` or `Interval` would keep the run from ever ending, and warns if it is
/// merely very long. `dt` is the size of the first step from `time`.
void check_workload(const Case &input, const Parameters &parameters, double time, double dt, Console &console);

}  // namespace crkfr
