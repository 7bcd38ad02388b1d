// What captured cells ask of the run: short first steps, and an even share of them, and of the reactions, for each
// rank.
#include "crkfr/observers/observer.h"

namespace crkfr {
namespace {

/// Dealing the cells anew takes about as long as so many steps.
constexpr double cost_of_dealing = 25;
/// So much of a rank's time is not worth that.
constexpr double tolerated_waiting = 0.05;

class CapturedCellsObserver final : public Observer {
 public:
  CapturedCellsObserver(Parameters &, Case &) {}

  void remember(Memory &memory) override { memory.keep("steps_waited", steps_waited); }

  /// A jump's waves outrun those of its two sides, by which the step is sized.
  void plan(Run &run, Horizon &horizon) override {
    if (run.solution().survey.n_captured > 0)
      horizon.step_share = std::min(horizon.step_share, 0.4 + 0.1 * static_cast<double>(run.progress.short_steps));
  }

  /// Like one who rents until the rent would have bought it, this loses at most twice what it must.
  void look(Run &run) override {
    if (!run.solver.weighs_cells()) return;
    const Survey &survey = run.solution().survey;
    const double waiting = survey.heaviest_load / (survey.total_load / mpi::size()) - 1;
    steps_waited += std::max(waiting - tolerated_waiting, 0.) * (1 << run.last_step.depth);
    if (steps_waited < cost_of_dealing) return;
    steps_waited = 0;
    timed(run.timings.adaptation, [&] { run.solver.rebalance(run.time()); });
  }

 private:
  double steps_waited = 0;
};

const ObserverRegistration<CapturedCellsObserver> registration("captured cells", observer_rank::changing + 15);

}  // namespace
}  // namespace crkfr
