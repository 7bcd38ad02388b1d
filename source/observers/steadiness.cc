// Ends a run in time whose flow has become steady.
#include "crkfr/boundaries/condition.h"
#include "crkfr/observers/observer.h"
#include "crkfr/steady/measures.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr double least_evaluations = 1e7, least_looks = 2000, most_looks = 1e6;
constexpr int looks_for_the_scale = 100;

struct Lookahead {
  double now, end, step;
  /// The share of a formula's whole change in time that counts as none.
  double tolerance;
  /// Looking may cost as many evaluations as the run has taken node steps.
  double node_steps;
};

/// One function at the nodes on which it acts.
class Watched {
 public:
  Watched(PointFunction &given, const Discretisation &space, const BatchArray &u)
      : function(given), width(function.n_values), n_variables(space.n_variables), latest(width) {
    if (!acts_on_boundary(space.problem, function)) {
      add_cells(space, u);
    } else {
      for (const BoundaryPatch &patch : boundary_patches(space))
        if (patch.condition.formulas.get() == &function) add(patch.points.view(), points);
    }
    if (!function.uses_place && !function.uses_state) points.resize(std::min<std::size_t>(points.size(), 3));
  }

  /// On all ranks.
  double n_nodes() const { return function.uses_place || function.uses_state ? mpi::sum(1. * lanes * n_points()) : 1; }

  /// Sets the final values, and how far from them each may be.
  void calibrate(const Lookahead &horizon) {
    final_values.resize(n_points() * width);
    std::vector<double> sizes(width, 0.), scales(width, 0.);
    for (std::size_t k = 0; k < n_points(); ++k) evaluate(k, horizon.end, &final_values[k * width]);
    for (std::size_t i = 0; i < final_values.size(); ++i)
      sizes[i % width] = std::max(sizes[i % width], largest(abs(final_values[i])));
    for (int look = 0; look < looks_for_the_scale; ++look) {
      const double time = look == 0 ? 0 : horizon.end * std::exp2(0.5 * (look - looks_for_the_scale));
      for (std::size_t k = 0; k < n_points(); ++k) {
        evaluate(k, time, latest.data());
        for (int v = 0; v < width; ++v)
          if (const double change = largest(abs(latest[v] - final_values[k * width + v])); std::isfinite(change))
            scales[v] = std::max(scales[v], change);
      }
    }
    sizes = mpi::max(sizes);
    allowances = mpi::max(scales);
    for (int v = 0; v < width; ++v)
      allowances[v] = horizon.tolerance * allowances[v] + 16 * rounding_of_lanes * sizes[v];
  }

  /// A value that is not finite counts as another.
  bool is_final_at(double time) {
    for (std::size_t k = 0; k < n_points(); ++k) {
      evaluate(k, time, latest.data());
      for (int v = 0; v < width; ++v)
        if (!all(abs(latest[v] - final_values[k * width + v]) <= Simd(allowances[v]))) return false;
    }
    return true;
  }

 private:
  std::size_t n_points() const { return points.size() / 3; }

  static void add(ConstNodes values, SimdArray &list) {
    list.insert(list.end(), values.data(), values.data() + values.size());
  }

  void add_cells(const Discretisation &space, const BatchArray &u) {
    const BatchArray places = node_points(space);
    NodeArray primitives = space.new_batch();
    for (int batch = 0; batch < space.batches.size(); ++batch) {
      add(places[batch], points);
      if (!function.uses_state) continue;
      space.physics.to_primitive(u[batch], primitives);
      add(primitives.view(), states);
    }
  }

  /// A fault at a time that the run has not reached is none of the run's.
  void evaluate(std::size_t k, double time, Simd *values) {
    function.fault.swap(ignored_fault);
    function.evaluate(&points[3 * k], time, states.empty() ? nullptr : &states[k * n_variables], values);
    function.fault.swap(ignored_fault);
  }

  PointFunction &function;
  int width, n_variables;
  SimdArray points, states, final_values, latest;
  std::vector<double> allowances;
  std::string ignored_fault;
};

/// Two for each step, as the stages have. If that makes too many, the second half lie ever farther apart.
std::vector<double> times_to_look_at(const Lookahead &horizon, double n_nodes) {
  const auto count =
      static_cast<int>(std::clamp(std::max(least_evaluations, horizon.node_steps) / n_nodes, least_looks, most_looks));
  const double spacing = horizon.step / 2, span = horizon.end - horizon.now;
  const int n_even = span <= count * spacing ? static_cast<int>(std::ceil(span / spacing)) : count / 2;
  std::vector<double> times(n_even);
  for (int i = 0; i < n_even; ++i) times[i] = horizon.now + i * spacing;
  const double covered = n_even * spacing;
  for (int i = 0; i < n_even && covered < span; ++i)
    times.push_back(horizon.now + covered * std::pow(span / covered, 1. * i / n_even));
  times.push_back(horizon.end);
  return times;
}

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

  /// Looks ahead at the formulas in t that drive a flow. While they are still to change, a calm flow is not steady.
  /// Sets `settles_at`, and returns the longest time between two looks if that is more than a step, and otherwise 0.
  /// Formulas that use the state get `u` at all times. Collective.
  double look_ahead(const Discretisation &space, const BatchArray &u, const Lookahead &horizon) {
    settles_at = horizon.now;
    double blind_for = 0;
    for (const std::shared_ptr<PointFunction> &function : space.problem.formulas) {
      if (!function->uses_time) continue;
      Watched watched(*function, space, u);
      watched.calibrate(horizon);
      const std::vector<double> times = times_to_look_at(horizon, std::max(watched.n_nodes(), 1.));
      std::size_t first_final = times.size() - 1;
      while (first_final > 0 && watched.is_final_at(times[first_final - 1])) --first_final;
      settles_at = std::max(settles_at, mpi::max(times[first_final]));
      const double gap = times.size() > 1 ? horizon.end - times[times.size() - 2] : 0;
      if (gap > horizon.step) blind_for = std::max(blind_for, gap);
    }
    return blind_for;
  }

  /// Whether it had settled before the step whose residual is known.
  bool forcing_has_settled(Run &run, double full_step) {
    const double since = run.last_step.time;
    if (since < settles_at) return false;
    const double blind_for = look_ahead(
        run.space(), run.solution().u,
        {since, run.end_time, full_step, tolerance.value_or(0), static_cast<double>(run.progress.node_steps)});
    if (since < settles_at) {
      run.console.line(
          fmt::format("The flow is calm at t = {:.6g}, but not steady: a formula in t changes until t = {:.6g}.",
                      run.time(), settles_at));
      return false;
    }
    if (blind_for > 0)
      run.console.warning(fmt::format(
          "The formulas in t show no change from t = {:.6g} to the end, but they were looked at up to {:.3g} apart. If "
          "they have a shorter pulse, leave out Time/Steady tolerance.",
          run.time(), blind_for));
    return true;
  }

  std::optional<double> tolerance;
  double largest_residual = 0;
  /// From this time on the formulas keep their final values, so the flow cannot be steady before it.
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
