// Ends a run in time whose flow has become steady.
#include "crkfr/analysis/forcing_outlook.h"
#include "crkfr/observers/observer.h"
#include "crkfr/steady/measures.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class Steadiness final : public Observer {
 public:
  Steadiness(Parameters &parameters, Case &input)
      : tolerance(input.problem.scheme.method == Method::steady ? std::nullopt : input.steady_tolerance),
        row_interval(std::lround(parameters.at("Output", "History interval").numbers.at(0))) {
    if (tolerance && input.problem.physics->diffusion.is_active)
      largest_variations.resize(input.problem.physics->variables.n_conserved());
  }

  void remember(Memory &memory) override {
    memory.keep("largest_residual", largest_residual);
    for (std::size_t v = 0; v < largest_variations.size(); ++v)
      memory.keep(fmt::format("largest_variation_{}", v), largest_variations[v]);
  }

  void plan(Run &run, Horizon &) override {
    if (!watches_diffusion() || (run.progress.steps + 1) % row_interval != 0) return;
    before = run.solution().u;
    serial_before = run.space().serial;
  }

  bool is_due(const Run &run) const override { return run.occasion.is_row; }

  void look(Run &run) override {
    const double residual = run.solver.report(run.time()).residual;
    largest_residual = std::max(largest_residual, residual);
    if (watches_diffusion()) note_variations(run);
    if (!tolerance || !run.occasion.is_regular_row || residual > *tolerance * largest_residual) return;
    const double full_step = run.solver.stepper().shortest_step().dt;
    // A step that is cut very short may change no digit, and in single precision any that is cut.
    if (run.has_landed && (is_single || run.last_step.dt < 1e-3 * full_step)) return;
    if (!forcing_has_settled(run, full_step) || (watches_diffusion() && !diffusion_has_settled(run))) return;
    run.console.line(
        fmt::format("The flow is steady: its residual has fallen to {:.2g}, from {:.2g}.", residual, largest_residual));
    run.ending = {"steady"};
  }

 private:
  bool watches_diffusion() const { return !largest_variations.empty(); }

  void note_variations(const Run &run) {
    present_variations = variations(run.space(), run.solution().u);
    for (std::size_t v = 0; v < largest_variations.size(); ++v)
      largest_variations[v] = std::max(largest_variations[v], present_variations[v]);
  }

  /// See `most_drift`. A variable that becomes uniform is measured by the variation that it had.
  bool diffusion_has_settled(Run &run) {
    const Discretisation &space = run.space();
    if (space.serial != serial_before) return false;
    if (std::exchange(serial_of_time, space.serial) != space.serial)
      crossing_time = diffusion_time(space, run.solution().u);
    for (int batch = 0; batch < space.batches.size(); ++batch)
      add_scaled(before[batch], Simd(-1.), run.solution().u[batch], before[batch]);
    const std::vector<double> changes = root_mean_squares(space, before);
    for (std::size_t v = 0; v < changes.size(); ++v) {
      const double allowed =
          std::max(most_drift * present_variations[v], tolerance.value_or(0) * largest_variations[v]);
      if (changes[v] / run.last_step.dt * crossing_time <= allowed) continue;
      if (!std::exchange(has_told_of_diffusion, true))
        run.console.line(
            fmt::format("The flow is calm at t = {:.6g}, but not yet steady: {} still changes, and diffusion "
                        "takes about {:.2g} to cross the domain. Time/Steady = true may get there sooner.",
                        run.time(), space.physics.variables.conserved_names[v], crossing_time));
      return false;
    }
    return true;
  }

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

  long row_interval;
  std::vector<double> present_variations, largest_variations;
  /// The solution before the step of a row, and the `diffusion_time`, each with the mesh to which it belongs.
  BatchArray before;
  double crossing_time = 0;
  long serial_before = -1, serial_of_time = -1;
  bool has_told_of_diffusion = false;
};

const ObserverRegistration<Steadiness> registration("steadiness", observer_rank::ending);

}  // namespace
}  // namespace crkfr
