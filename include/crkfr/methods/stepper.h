// A solution on one mesh, with the method, the limits and the verdicts that its settings call for.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// What a step has done, beside the new solution.
struct StepReport {
  /// The root mean square of the rate of change, summed over the variables.
  double residual = 0;
  std::vector<SurfaceNode> surface;
};

/// Its functions are collective.
class Stepper {
 public:
  /// It surveys the `start` itself.
  Stepper(Discretisation &space, Solution start, double time, SweepCosts &run_costs);

  /// If no step succeeds it throws a Failure, and keeps the solution.
  Step advance(const Horizon &horizon);
  /// The next step of the shortest cells.
  Step shortest_step(const Horizon &horizon = {}) const { return control.propose(current, horizon, 0); }
  /// Of the last step. Before the first, it is that of a very short one from `time`, which is not kept.
  StepReport report(double time);

  Sweep sweep;
  StepControl control;
  /// uⁿ survives until a step is accepted.
  Solution current;

 private:
  void choose_method();

  SweepCosts &costs;
  Solution next;
  /// Of the step between them, or 0.
  double last_dt = 0;
  double own_request = 0;
  Reading request;
};

}  // namespace crkfr
