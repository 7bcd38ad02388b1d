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
constexpr double usual_tolerance = 1e-7;

Steady &method_of(Run &run) { return dynamic_cast<Steady &>(*run.solver.stepper().control.method); }

class SteadySearch final : public Observer {
 public:
  SteadySearch(Parameters &, Case &input)
      : is_wanted(input.problem.scheme.method == Method::steady),
        tolerance(input.steady_tolerance.value_or(usual_tolerance)),
        most_adaptations(input.adaptation.levels == 0 || input.adaptation.region ? 0 : input.adaptation.levels + 2) {}

  void remember(Memory &memory) override {
    if (!is_wanted) return;
    memory.keep("largest_residual", largest.plain);
    memory.keep("largest_scaled_residual", largest.scaled);
    memory.keep("adaptations", n_adaptations);
  }

  bool is_due(const Run &run) const override { return is_wanted && !run.ending; }

  void look(Run &run) override {
    Steady &method = method_of(run);
    now = {method.own_residual(run.solution()).value_or(0), method.scaled_residual()};
    largest = {std::max(largest.plain, now.plain), std::max(largest.scaled, now.scaled)};
    if (!(now.scaled > 0.5 * least_scaled)) note_progress(now.scaled, run);
    if (run.occasion.moment == Occasion::after_step && run.console.wants_progress())
      run.console.progress(fmt::format("iteration {:<5} residual {:.2e}", run.progress.steps, now.plain));
    if (const std::string &total = method.drifting_total(); !total.empty())
      return give_up(run, "the total of " + total + " changes at the same rate in every state, so there is none.");
    const bool has_converged = method.has_converged(tolerance);
    const bool has_adapted = n_adaptations < most_adaptations && (has_converged || has_settled()) && adapt(run);
    if (has_converged && !has_adapted) return conclude_with(run);
    if (static_cast<double>(run.progress.steps) >= run.input.most_steps())
      give_up(run, fmt::format("Time/Maximum steps has cut the search off after {} iterations. {} Allow it more.",
                               run.progress.steps, how_far(run)));
    else if (run.progress.steps - progressed_at >= patience)
      give_up(run,
              fmt::format("the residual has hardly fallen in {} iterations. {} The flow may have none, or a limiter "
                          "or rounding may keep it from settling. If that change will do, raise Time/Steady "
                          "tolerance.",
                          patience, how_far(run)));
  }

 private:
  /// The history's, in which the energy may drown the other variables and the far field the cells at a body, and one
  /// in which all count alike.
  struct Residuals {
    double plain = 0, scaled = 0;
  };

  bool has_settled() const {
    return now.plain <= settled_for_adapting * largest.plain &&
           now.scaled <= 100 * settled_for_adapting * largest.scaled;
  }

  std::string how_far(Run &run) const {
    const Correction &correction = method_of(run).latest_correction();
    const std::string residual = fmt::format("The residual is {:.2g}, from {:.2g}", now.plain, largest.plain);
    if (std::isinf(correction.share)) return residual + ".";
    return fmt::format("{}, and the last iteration changed {} by {:.2g} of its variation.", residual,
                       run.space().physics.variables.conserved_names[correction.variable], correction.share);
  }

  void note_progress(double scaled, const Run &run) {
    least_scaled = scaled;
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

  void conclude_with(Run &run) const {
    const auto [growth, is_certain, feeding] = method_of(run).growth();
    if (!is_certain)
      run.console.warning(
          "The test for a growing disturbance has come to no result, so this steady state may be unstable.");
    if (growth && feeding == Feeding::strong) {
      run.ending = {"unstable",
                    Failure(ExitCode::inadmissible,
                            "A steady solution was found and is written, but it is unstable: " + describe(*growth) +
                                ". The flow would not stay so. March it in time, without Time/Steady.")};
      return;
    }
    if (growth)
      run.console.warning("On this mesh, a run in time would not stay steady: " + describe(*growth) +
                          ". The flow hardly runs backwards, so the cause is likely a wake whose cells are too long. "
                          "If the warning stays with Mesh/Halvings = 1, the flow itself is unstable.");
    run.console.line("The flow is steady. " + how_far(run));
    run.ending = {"steady"};
  }

  static std::string describe(const std::complex<double> &growth) {
    const bool oscillates = std::abs(growth.imag()) > 0.01 * growth.real();
    return fmt::format(
        "a small disturbance doubles in the time {:.3g}{}", std::log(2) / growth.real(),
        oscillates ? fmt::format(", and has the period {:.3g}", 2 * M_PI / std::abs(growth.imag())) : "");
  }

  static void give_up(Run &run, const std::string &reason) {
    run.ending = {"not steady", Failure(ExitCode::inadmissible,
                                        "No steady state was found: " + reason +
                                            " To see what the flow does, march it in time, without Time/Steady.")};
  }

  bool is_wanted;
  double tolerance;
  int most_adaptations, n_adaptations = 0;
  Residuals now, largest;
  double least_scaled = HUGE_VAL;
  long progressed_at = 0;
};

const ObserverRegistration<SteadySearch> registration("steady search", observer_rank::ending + 10);

}  // namespace
}  // namespace crkfr
