// A step, from its proposal to its end.
#pragma once

#include "crkfr/mesh/mesh.h"

#include <cmath>

namespace crkfr {

/// What the next step must keep to.
struct Horizon {
  /// Makes the step end at this time at the latest. Of two times that differ by rounding, the later caller's counts.
  void land_at(double event);

  double time = 0, until = HUGE_VAL;
  /// With local steps: the most that `Step::depth` may be, and the pace that fronts may bring before the cycle ends.
  int max_depth = max_step_level;
  double coming_pace = 0;
  /// A number whose maximum over the ranks comes back with the step, such as a request to stop.
  double request = 0;
  /// Of the step that the other limits allow.
  double step_share = 1;
};

struct Step {
  double time = 0, dt = HUGE_VAL;
  /// The time at its end. Where it lands on the horizon, that is exact, which time + dt might not be.
  double end = 0;
  /// It is a cycle of local steps if this is above 0. The shortest cells then take 2^depth steps.
  int depth = 0;
  /// Every cell blends by at least so much.
  double least_blending = 0;
  /// The entropy guard's factor, which dt includes.
  double theta = 1;
  int n_rejected = 0;
  double request = 0;
};

}  // namespace crkfr
