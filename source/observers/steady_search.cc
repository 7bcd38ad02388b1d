// Follows the steady solver: adapts the mesh as the flow settles, and ends the run with what was found.
#include "crkfr/analysis/forces.h"
#include "crkfr/discretisation/bounds.h"
#include "crkfr/methods/other_degree.h"
#include "crkfr/observers/observer.h"
#include "crkfr/steady/measures.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// A flow whose residual has fallen so far shows where it needs finer cells.
constexpr double settled_for_adapting = 1e-4;
/// The search is given up after so many iterations that have not halved the least residual.
constexpr long patience = 100;
/// After so many, it first starts anew from lower degrees, unless it has begun with those.
constexpr long patience_before_climbing = 25;
/// A model of turbulence has kinks at which Newton's method is slow, and is itself good to per cents.
constexpr double usual_tolerance = 1e-7, tolerance_of_model = 1e-5;

Steady &method_of(Run &run) { return dynamic_cast<Steady &>(*run.solver.stepper().control.method); }

OtherDegrees other_degrees(Run &run) {
  Stepper &stepper = run.solver.stepper();
  return {stepper.sweep, method_of(run), stepper.current, [&run](Sweep &sweep, const BatchArray &u) {
            for (const auto &action : run.on_change_of_degree) action(sweep, u);
          }};
}

/// The coefficients if there are any, and else the force. Collective.
std::string describe_forces(Run &run) {
  const ForceSettings &settings = run.input.output.forces;
  if (settings.boundaries.empty()) return {};
  const std::vector<std::string> names = force_names(settings);
  const std::vector<double> values =
      forces(settings, on_boundaries(run.solver.report(run.time()).surface, settings.boundaries));
  std::string text;
  for (const char *name : settings.reference_force > 0 ? std::array{"C_L", "C_D"} : std::array{"F_x", "F_y"})
    text += fmt::format("   {} {:<12.7g}", name, values[std::find(names.begin(), names.end(), name) - names.begin()]);
  return text;
}

class SteadySearch final : public Observer {
 public:
  SteadySearch(Parameters &, Case &input)
      : is_wanted(input.problem.scheme.method == Method::steady),
        reacts(input.problem.physics->reactions != nullptr),
        tolerance(
            input.steady_tolerance.value_or(input.problem.physics->viscosity ? tolerance_of_model : usual_tolerance)),
        most_adaptations(input.adaptation.levels == 0 || input.adaptation.region ? 0 : input.adaptation.levels + 2) {}

  void remember(Memory &memory) override {
    if (!is_wanted) return;
    memory.keep("largest_residual", largest.plain);
    memory.keep("largest_scaled_residual", largest.scaled);
    memory.keep("adaptations", n_adaptations);
    memory.keep("slip", slip);
    if (reacts) memory.keep("has_calmed", has_calmed);
  }

  void open(Run &run) override {
    if (is_wanted) run.before_step.emplace_back([this, &run] { prepare_iteration(run); });
  }

  bool is_due(const Run &run) const override { return is_wanted && !run.ending; }

  void look(Run &run) override {
    if (verdict) {
      run.ending = verdict;
      return;
    }
    try {
      judge(run);
    } catch (const Interruption &) {
      // The next step is empty, and ends the run.
    }
  }

 private:
  /// Lower degrees may separate where the flow does not. So only turbulent layers begin with them, which take many
  /// iterations to form. Another search turns to them if it stalls.
  void prepare_iteration(Run &run) try {
    Steady &method = method_of(run);
    method.equations().circulation.wanted = slip;
    Solution &solution = run.solver.stepper().current;
    if (reacts) {
      if (run.progress.steps == 0) has_calmed = other_degrees(run).march();
      return;
    }
    if (run.progress.steps == 0) start = {run.space().serial, solution};
    const bool is_called_for = run.progress.steps == 0
                                   ? run.space().physics.viscosity && is_uniform(run.space(), solution.u)
                                   : run.progress.steps - progressed_at == patience_before_climbing;
    if (!is_called_for || run.input.problem.equilibrium || method.keeps_totals() || std::exchange(has_climbed, true))
      return;
    if (start.first == run.space().serial) solution = std::move(start.second);
    other_degrees(run).climb();
    note_progress(HUGE_VAL, run);
  } catch (const Interruption &) {
    return;
  }

  void judge(Run &run) {
    Steady &method = method_of(run);
    if (run.progress.steps == 0) slip = method.equations().circulation.slip_of(run.solution().u);
    method.equations().circulation.wanted = slip;
    now = {method.own_residual(run.solution()).value_or(0), method.scaled_residual()};
    largest = {std::max(largest.plain, now.plain), std::max(largest.scaled, now.scaled)};
    if (!(now.scaled > 0.5 * least_scaled)) note_progress(now.scaled, run);
    const std::string loads = describe_forces(run);
    if (run.occasion.moment == Occasion::after_step && run.console.wants_progress())
      run.console.progress(fmt::format("iteration {:<5} residual {:.2e}{}", run.progress.steps, now.plain, loads));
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

  /// The polynomials overshoot where a tracer or a species jumps. One more step then limits them, as steps in time do.
  void conclude_with(Run &run) {
    const Ending ending = judge_stability(run);
    if (!ending.failure) run.console.line("The flow is steady. " + how_far(run) + loads_at_end(run));
    method_of(run).only_confines = only_overshoots(run);
    (method_of(run).only_confines ? verdict : run.ending) = ending;
  }

  static std::string loads_at_end(Run &run) {
    const std::string loads = describe_forces(run);
    return loads.empty() ? loads : "\n" + loads.substr(1);
  }

  /// A cell's mean that is far out of its bounds is the work of a source or an inlet.
  static bool only_overshoots(Run &run) {
    const Discretisation &space = run.space();
    if (space.physics.n_stocks == 0) return false;
    const double share = run.solver.stepper().sweep.terms.sources.empty() ? 0.05 : 0.01;
    return !describe_breach(space, run.solution().u, slack_of_input).empty() &&
           describe_breach(space, confined(space, run.solution().u), share).empty();
  }

  Ending judge_stability(Run &run) const {
    // An ignition amplifies what passes through it so much that rounding would look like a growing mode.
    if (has_calmed) return {"steady"};
    const auto [growth, is_certain, feeding] = method_of(run).growth();
    if (!is_certain)
      run.console.warning(
          "The test for a growing disturbance has come to no result, so this steady state may be unstable.");
    if (!growth) return {"steady"};
    // A model of turbulence has kinks, and fronts that no mesh resolves.
    const bool may_be_of_mesh =
        (feeding == Feeding::slight || run.space().physics.viscosity) && !run.input.problem.equilibrium;
    if (const auto degree = may_be_of_mesh ? other_degrees(run).degree_without_growth(tolerance) : std::nullopt) {
      run.console.warning(
          fmt::format("On this mesh, a run in time may not stay steady: {}. That is a mode of the mesh and "
                      "not of the flow, since it is gone at degree {}.",
                      describe(*growth), *degree));
      return {"steady"};
    }
    return {"unstable", Failure(ExitCode::inadmissible,
                                "A steady solution was found and is written, but it is unstable: " + describe(*growth) +
                                    ". The flow would not stay so. March it in time, without Time/Steady.")};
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

  bool is_wanted, reacts, has_climbed = false, has_calmed = false;
  double tolerance;
  /// The first solution, and the serial number of its mesh.
  std::pair<long, Solution> start = {0, {}};
  /// See `HeldCirculation`.
  double slip = 0;
  /// What ends the run after the step that limits the solution.
  std::optional<Ending> verdict;
  int most_adaptations, n_adaptations = 0;
  Residuals now, largest;
  double least_scaled = HUGE_VAL;
  long progressed_at = 0;
};

const ObserverRegistration<SteadySearch> registration("steady search", observer_rank::ending + 10);

}  // namespace
}  // namespace crkfr
