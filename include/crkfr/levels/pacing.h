// What the choice of step levels remembers from one cycle to the next.
#pragma once

namespace crkfr {

struct Pacing {
  /// The number of shortest steps until which the levels hold, and the pace that the fronts may bring until then.
  long levels_hold_until = 0;
  double anticipated_pace = 0;
  /// How far the long cells held the step back when the levels were last looked at.
  double drag = 1;
};

}  // namespace crkfr
