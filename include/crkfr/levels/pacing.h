// What the choice of step levels remembers from one cycle to the next. A checkpoint holds it.
#pragma once

namespace crkfr {

struct Pacing {
  /// Steps of level 0: so far, at the last look at the mesh, and until which the levels hold.
  long short_steps = 0, adapted_at = 0, levels_hold_until = 0;
  /// The pace that the fronts may bring until then.
  double anticipated_pace = 0;
  /// How far the long cells held the step back when the levels were last looked at.
  double drag = 1;
  /// What one step for all would have taken.
  double plain_node_steps = 0;
  long regroupings = 0;
};

}  // namespace crkfr
