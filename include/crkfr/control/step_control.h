// Advances a solution by one step, or one cycle of local steps, which it repeats shorter if it must.
#pragma once

#include "crkfr/levels/pacing.h"
#include "crkfr/methods/pulses.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

struct Step {
  double dt = 0;
  double theta = 1;  ///< the entropy guard's factor, which dt includes
  double time = 0;   ///< at its end
  /// Level 0 has taken 2^depth steps.
  int depth = 0;
  bool was_repeated = false;
};

struct CycleLimits {
  /// See `Pacing`.
  double anticipated_pace = 0;
  int depth = max_step_level;
};

/// What a step has done, beside the new solution.
struct StepReport {
  /// The root mean square of the rate of change, summed over the variables.
  double residual = 0;
  std::vector<SurfaceNode> surface;
};

class Integrator {
 public:
  /// Collective, as are all its functions.
  Integrator(const Discretisation &discretisation, BatchArray u, double time, SweepCosts &run_costs);

  const Solution &solution() const { return current; }
  const Discretisation &discretisation() const { return space; }
  /// For measurements that need the scheme's own parts. They must leave the solution as it is.
  Sweep &sweeps() { return sweep; }
  Solution &state() { return current; }

  /// Of the next step of level 0, if every cell blends by at least so much.
  double step_size(double least_blending = 0) const;

  /// Takes a step from `time` that does not pass `until`. If none succeeds it throws a Failure, and
  /// keeps the solution. A `stop_request` comes back to all ranks in the solution's survey.
  Step advance(double time, double until, double stop_request, const CycleLimits &limits = {});

  /// Of the last step. Before the first, it is that of a very short one from `time`, which is not kept.
  StepReport report(double time);

  /// Throws a Failure if a formula of a boundary or the source is not valid for the solution.
  void check_formulas(double time);
  /// Of the sources that the tableau treats explicitly.
  double fastest_source_rate(double time);
  /// Throws a Failure if a source is too stiff for the explicit tableau.
  void check_stiffness(double time, double until);
  /// What the boundary conditions have to say against the solution, as a start.
  std::vector<std::string> doubts() { return sweep.doubts(current.u); }
  /// Where the solution is inadmissible.
  std::string describe_defect() const { return sweep.defects.describe(); }

 private:
  void survey(Solution &solution, double time, double stop_request);
  std::optional<Step> advance_in_levels(double time, double until, double stop_request, const CycleLimits &limits);
  void attempt(double time, double dt, double least_blending, double stop_request, int depth = 0);
  void attempt_rkfr(const SweepJob &step);
  std::optional<double> guarded_share() const;
  void accept(const Step &step);
  [[noreturn]] static void give_up(double time, const std::string &reason);
  std::string reason_for_rejection(int rejections) const;

  const Discretisation &space;
  SweepCosts &costs;
  Sweep sweep;
  Pulses pulses;
  /// uⁿ survives until a step is accepted.
  Solution current, next;
  /// Of the step between them, or 0.
  double last_dt = 0;
  /// For RKFR's stages, and for the steps within a cycle.
  Solution stage;
  BatchArray stage_sum;
};

}  // namespace crkfr
