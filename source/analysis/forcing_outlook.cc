#include "crkfr/analysis/forcing_outlook.h"

#include "crkfr/boundaries/condition.h"

#include <utility>

namespace crkfr {
namespace {

constexpr double least_evaluations = 1e7, least_looks = 2000, most_looks = 1e6;
constexpr int looks_for_the_scale = 100;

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

}  // namespace

ForcingOutlook look_ahead(const Discretisation &space, const BatchArray &u, const Lookahead &horizon) {
  ForcingOutlook outlook = {horizon.now, 0};
  for (const std::shared_ptr<PointFunction> &function : space.problem.formulas) {
    if (!function->uses_time) continue;
    Watched watched(*function, space, u);
    watched.calibrate(horizon);
    const std::vector<double> times = times_to_look_at(horizon, std::max(watched.n_nodes(), 1.));
    std::size_t first_final = times.size() - 1;
    while (first_final > 0 && watched.is_final_at(times[first_final - 1])) --first_final;
    outlook.settles_at = std::max(outlook.settles_at, mpi::max(times[first_final]));
    const double gap = times.size() > 1 ? horizon.end - times[times.size() - 2] : 0;
    if (gap > horizon.step) outlook.blind_for = std::max(outlook.blind_for, gap);
  }
  return outlook;
}

}  // namespace crkfr
