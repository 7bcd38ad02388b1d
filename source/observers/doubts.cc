// Looks for what would make a run wrong without making it fail: a boundary that does not suit the flow,
// and a source that the steps cannot follow.
#include "crkfr/control/verdicts.h"
#include "crkfr/observers/observer.h"

namespace crkfr {
namespace {

/// Looking for stiffness costs a few steps.
constexpr long stiffness_interval = 1000;

class Doubts final : public Observer {
 public:
  Doubts(Parameters &, Case &) {}

  void check(Run &run) override {
    if (run.resumes()) return;
    for (const std::string &doubt : run.solver.stepper().sweep.boundaries.doubts(run.solution().u))
      run.console.warning(doubt);
  }

  void plan(Run &run, Horizon &horizon) override {
    Stepper &stepper = run.solver.stepper();
    if (run.progress.steps % stiffness_interval == 0 && !run.seeks_steady_state())
      FollowedSources::check_stiffness(stepper.sweep.terms, run.solution().u, stepper.shortest_step(horizon));
  }

  /// A source may have become stiff since it was last checked, and a run must not end well then.
  void look(Run &run) override {
    const double dt_before = std::exchange(dt, std::ldexp(run.last_step.dt, -run.last_step.depth));
    if (!run.ending || run.ending->failure || run.seeks_steady_state()) return;
    Stepper &stepper = run.solver.stepper();
    // The last step may have been cut short.
    const Horizon horizon = {run.time(), run.time() + std::max(dt, dt_before)};
    FollowedSources::check_stiffness(stepper.sweep.terms, run.solution().u, stepper.shortest_step(horizon));
  }

 private:
  double dt = 0;
};

// After all that may bring the horizon nearer.
const ObserverRegistration<Doubts> registration("doubts", observer_rank::saving + 20);

}  // namespace
}  // namespace crkfr
