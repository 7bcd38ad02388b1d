#include "crkfr/limiters/entropy_guard.h"

#include <cfloat>

namespace crkfr {
namespace {

/// Roots below this do not count as near 1.
constexpr double least_theta = 0.5;
constexpr int max_iterations = 30;

void interpolate(ConstNodes before, double theta, ConstNodes after, Nodes result) {
  for_each_entry(
      result, [&](int node, int v) { result[node][v] = before[node][v] + theta * (after[node][v] - before[node][v]); });
}

/// H(uⁿ + θΔ)
double entropy_between(const Discretisation &space, const BatchArray &before, double theta, const BatchArray &after) {
  NodeArray u = space.new_batch(), entropy(space.element.n_nodes, 1);
  long double total = 0;
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    interpolate(before[batch], theta, after[batch], u);
    space.physics.settle(u);
    space.physics.entropy(u, entropy);
    Simd sum(0.);
    for (int node = 0; node < space.element.n_nodes; ++node)
      sum += space.batches.volume_weight(batch, node) * *entropy[node];
    total += sum_of_lanes(sum);
  }
  return mpi::sum(static_cast<double>(total));
}

/// ∫ Σ_v |u_v ∂η/∂u_v|: what a relative error in u does to H. In a fast or strongly magnetised flow
/// that is far more than ∫|η|, but it is dear to compute.
double sensitivity(const Discretisation &space, const BatchArray &u) {
  const int n = space.n_variables;
  SimdArray change(n, Simd(0.));
  Simd total(0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for_each_entry(u[batch], [&](int node, int v) {
      change[v] = u[batch][node][v];
      total +=
          space.batches.volume_weight(batch, node) * abs(space.physics.entropy_change(u[batch][node], change.data()));
      change[v] = Simd(0.);
    });
  return mpi::sum(sum_of_lanes(total));
}

}  // namespace

std::optional<double> relaxation_factor(const Discretisation &space, const BatchArray &before, const BatchArray &after,
                                        const EntropyBudget &budget) {
  const double start = budget.before, inflow = budget.inflow;
  const double rounding = 4 * DBL_EPSILON * budget.scale, excess = budget.after - start - inflow;
  if (excess <= rounding) return 1.;

  // The excess is convex in θ and zero at 0. Divided by θ it is nearly linear, so regula falsi is quick.
  const auto excess_per_theta = [&](double theta) {
    return (entropy_between(space, before, theta, after) - start) / theta - inflow;
  };
  double low = least_theta, at_low = excess_per_theta(low), high = 1, at_high = excess;
  if (!(at_low < 0)) return excess <= 4 * DBL_EPSILON * sensitivity(space, after) ? std::optional(1.) : std::nullopt;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const double theta = high - at_high * (high - low) / (at_high - at_low), value = excess_per_theta(theta);
    if (std::abs(value) <= rounding) return theta;
    (value < 0 ? low : high) = theta;
    (value < 0 ? at_low : at_high) = value;
  }
  return low;
}

void relax(const Discretisation &space, const BatchArray &before, double theta, BatchArray &after) {
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    interpolate(before[batch], theta, after[batch], after[batch]);
    space.physics.settle(after[batch]);
  }
}

}  // namespace crkfr
