// Ends a run at its end time, or after its number of steps.
#include "crkfr/observers/observer.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr double many_steps = 1e7;
/// A step that is this much shorter than it could be is no longer a choice of accuracy.
constexpr double tiny_cfl = 1e-3;

class End final : public Observer {
 public:
  End(Parameters &, Case &) {}

  /// Throws if a slip in `CFL` would keep the run from ever ending, and warns if it is merely very long.
  void check(Run &run) override {
    if (run.seeks_steady_state()) return;
    const double dt = run.solver.stepper().shortest_step().dt;
    const double steps = std::min((run.end_time - run.time()) / dt, run.input.most_steps());
    const std::string estimate =
        fmt::format(": with steps of {:.3g}, the run would take about {:.2g} of them.", dt, steps);
    if (steps > many_steps && run.input.problem.scheme.cfl < tiny_cfl)
      throw bad_input(run.parameters.at("Time", "CFL").where + estimate + " The usual CFL number is 0.9.");
    if (steps > 100 * many_steps && is_none(run.parameters.at("Time", "Steady tolerance").value))
      run.console.warning(run.parameters.at("Time", "End").where + estimate);
  }

  void plan(Run &run, Horizon &horizon) override { horizon.land_at(run.end_time); }
  bool is_due(const Run &run) const override { return !run.ending; }

  void look(Run &run) override {
    if (run.time() >= run.end_time)
      run.ending = {"finished"};
    else if (static_cast<double>(run.progress.steps) >= run.input.most_steps())
      run.ending = {"maximum steps"};
  }
};

const ObserverRegistration<End> registration("end", observer_rank::ending + 90);

}  // namespace
}  // namespace crkfr
