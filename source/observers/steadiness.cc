// Ends a run in time whose flow has become steady.
#include "crkfr/analysis/forcing_outlook.h"
#include "crkfr/observers/observer.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class Steadiness final : public Observer {
 public:
  Steadiness(Parameters &, Case &input)
      : tolerance(input.problem.scheme.method == Method::steady ? std::nullopt : input.steady_tolerance) {}

  void remember(Memory &memory) override { memory.keep("largest_residual", largest_residual); }
  bool is_due(const Run &run) const override { return run.occasion.is_row; }

  void look(Run &run) override {
    const double residual = run.solver.report(run.time()).residual;
    largest_residual = std::max(largest_residual, residual);
    if (!tolerance || !run.occasion.is_regular_row || residual > *tolerance * largest_residual) return;
    const double full_step = run.solver.stepper().shortest_step().dt;
    // A step that is cut very short may change no digit, and in single precision any that is cut.
    if (run.has_landed && (is_single || run.last_step.dt < 1e-3 * full_step)) return;
    if (!forcing_has_settled(run, full_step)) return;
    run.console.line(
        fmt::format("The flow is steady: its residual has fallen to {:.2g}, from {:.2g}.", residual, largest_residual));
    run.ending = {"steady"};
  }

 private:
  /// Whether it had settled before the step whose residual is known.
  bool forcing_has_settled(Run &run, double full_step) {
    const double since = run.last_step.time;
    if (since < settles_at) return false;
    const ForcingOutlook outlook = look_ahead(
        run.space(), run.solution().u,
        {since, run.end_time, full_step, tolerance.value_or(0), static_cast<double>(run.progress.node_steps)});
    settles_at = outlook.settles_at;
    if (since < settles_at) {
      run.console.line(
          fmt::format("The flow is calm at t = {:.6g}, but not steady: a formula in t changes until t = {:.6g}.",
                      run.time(), settles_at));
      return false;
    }
    if (outlook.blind_for > 0)
      run.console.warning(fmt::format(
          "The formulas in t show no change from t = {:.6g} to the end, but they were looked at up to {:.3g} apart. If "
          "they have a shorter pulse, leave out Time/Steady tolerance.",
          run.time(), outlook.blind_for));
    return true;
  }

  std::optional<double> tolerance;
  double largest_residual = 0;
  /// The flow cannot be steady before this time.
  double settles_at = 0;
};

const ObserverRegistration<Steadiness> registration("steadiness", observer_rank::ending);

}  // namespace
}  // namespace crkfr
