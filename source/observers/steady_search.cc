// Follows the steady solver: adapts the mesh as the flow settles, and ends the run with what was found.
#include "crkfr/methods/steady.h"
#include "crkfr/observers/observer.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// A flow whose residual has fallen so far shows where it needs finer cells.
constexpr double settled_for_adapting = 1e-4;
/// The search is given up after so many iterations that have not halved the least residual.
constexpr long patience = 100;
/// Where the scheme does not quite conserve a total, such as that of B, the total drifts for ever at a tiny rate.
/// Unless the user asks for more, a residual that stalls below this is taken for such a floor.
constexpr double usual_tolerance = 1e-8, highest_floor = 1e-6;
constexpr long patience_at_floor = 5;

Steady &method_of(Run &run) { return dynamic_cast<Steady &>(*run.solver.stepper().control.method); }

class SteadySearch final : public Observer {
 public:
  SteadySearch(Parameters &parameters, Case &input)
      : is_wanted(input.problem.scheme.method == Method::steady),
        tolerance(input.steady_tolerance.value_or(usual_tolerance)),
        most_adaptations(input.adaptation.levels == 0 || input.adaptation.region ? 0 : input.adaptation.levels + 2) {
    if (!is_wanted) return;
    const std::string &where = parameters.at("Time", "Steady").where;
    for (const auto &formula : input.problem.formulas)
      if (formula && formula->uses_time)
        throw bad_input(where + ": a boundary, a source or a sponge depends on t, so the flow cannot be steady.");
    if (input.output.averages.size() > 0) throw bad_input(where + ": a steady flow has no Output/Averages.");
  }

  void remember(Memory &memory) override {
    if (!is_wanted) return;
    memory.keep("largest_residual", largest_residual);
    memory.keep("adaptations", n_adaptations);
  }

  bool is_due(const Run &run) const override { return is_wanted && !run.ending; }

  void look(Run &run) override {
    const double residual = method_of(run).own_residual(run.solution()).value_or(0);
    largest_residual = std::max(largest_residual, residual);
    if (!(residual > 0.5 * least_residual)) note_progress(residual, run);
    if (run.occasion.moment == Occasion::after_step && mpi::is_root() && run.console.wants_progress())
      run.console.progress(fmt::format("iteration {:<5} residual {:.2e}", run.progress.steps, residual));
    const auto has_fallen = [&](double share) {
      return residual <= share * largest_residual || method_of(run).is_at_rounding();
    };
    if (n_adaptations < most_adaptations && has_fallen(std::max(tolerance, settled_for_adapting)) && adapt(run)) return;
    if (has_fallen(tolerance)) return conclude_with(run, residual);
    const long stalled_for = run.progress.steps - progressed_at;
    if (!run.input.steady_tolerance && has_fallen(highest_floor) && method_of(run).is_newtons() &&
        stalled_for >= patience_at_floor) {
      run.console.warning(
          fmt::format("The residual falls no further than to {:.2g} of its largest.", residual / largest_residual));
      return conclude_with(run, residual);
    }
    if (stalled_for >= patience) give_up_at(run, residual);
  }

 private:
  void note_progress(double residual, const Run &run) {
    least_residual = residual;
    progressed_at = run.progress.steps;
  }

  /// Returns whether the mesh has changed.
  bool adapt(Run &run) {
    bool has_changed = false;
    timed(run.timings.adaptation, [&] { has_changed = run.solver.adapt(run.time()); });
    n_adaptations = has_changed ? n_adaptations + 1 : most_adaptations;
    run.timings.n_adaptations += has_changed ? 1 : 0;
    if (has_changed) note_progress(HUGE_VAL, run);
    return has_changed;
  }

  static void conclude_with(Run &run, double residual) {
    const auto growth = method_of(run).growth();
    if (!growth) {
      run.console.line(fmt::format("The flow is steady: its residual has fallen to {:.2g}.", residual));
      run.ending = {"steady"};
      return;
    }
    const bool oscillates = std::abs(growth->imag()) > 0.01 * growth->real();
    const std::string message = fmt::format(
        "A steady solution was found and is written, but it is unstable: a small disturbance doubles in the time "
        "{:.3g}{}. "
        "The flow would not stay so. March it in time, without Time/Steady.",
        std::log(2) / growth->real(),
        oscillates ? fmt::format(", and has the period {:.3g}", 2 * M_PI / std::abs(growth->imag())) : "");
    run.ending = {"unstable", Failure(ExitCode::inadmissible, message)};
  }

  void give_up_at(Run &run, double residual) const {
    const std::string message = fmt::format(
        "No steady state was found: the residual is {:.2g} of its largest, and has hardly fallen in {} iterations. The "
        "flow may have none, or a limiter may keep it from settling. March it in time, without Time/Steady, or if that "
        "residual will do, raise Time/Steady tolerance.",
        residual / largest_residual, patience);
    run.ending = {"not steady", Failure(ExitCode::inadmissible, message)};
  }

  bool is_wanted;
  double tolerance;
  int most_adaptations, n_adaptations = 0;
  double largest_residual = 0, least_residual = HUGE_VAL;
  long progressed_at = 0;
};

const ObserverRegistration<SteadySearch> registration("steady search", observer_rank::ending + 10);

}  // namespace
}  // namespace crkfr
