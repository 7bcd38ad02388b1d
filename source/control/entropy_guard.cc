// Relaxation (Ranocha and others, 2020): shortens a finished step until it creates no entropy.
#include "crkfr/control/verdicts.h"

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

EntropyGuard::EntropyGuard(Sweep &given)
    : sweep(given),
      entropy(sweep.surveyor.sum_over_cells([](const CellSpeeds &cells) { return cells.entropy; })),
      scale(sweep.surveyor.sum_over_cells([](const CellSpeeds &cells) { return cells.entropy_scale; })),
      inflow(sweep.surveyor.sum_over_ranks([this](double) { return sum_of_lanes(sweep.entropy_inflow); })) {}

/// The θ with H(uⁿ + θΔ) = H(uⁿ) + θG. It is 1 if the step keeps its budget, and none if there is no root near 1.
std::optional<double> EntropyGuard::relaxation_factor(const Solution &from, const Solution &to) const {
  const Discretisation &space = sweep.space;
  const double start = from.survey[entropy], gain = to.survey[inflow];
  const double rounding = 4 * DBL_EPSILON * to.survey[scale], excess = to.survey[entropy] - start - gain;
  if (excess <= rounding) return 1.;

  // The excess is convex in θ and zero at 0. Divided by θ it is nearly linear, so regula falsi is quick.
  const auto excess_per_theta = [&](double theta) {
    return (entropy_between(space, from.u, theta, to.u) - start) / theta - gain;
  };
  double low = least_theta, at_low = excess_per_theta(low), high = 1, at_high = excess;
  if (!(at_low < 0)) return excess <= 4 * DBL_EPSILON * sensitivity(space, to.u) ? std::optional(1.) : std::nullopt;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const double theta = high - at_high * (high - low) / (at_high - at_low), value = excess_per_theta(theta);
    if (std::abs(value) <= rounding) return theta;
    (value < 0 ? low : high) = theta;
    (value < 0 ? at_low : at_high) = value;
  }
  return low;
}

std::optional<Objection> EntropyGuard::judge(const Solution &from, Solution &to, Step &step) {
  const std::optional<double> theta = relaxation_factor(from, to);
  if (!theta) return Objection{Objection::more_blending, "the entropy guard finds no step that creates no entropy"};
  if (*theta == 1) return std::nullopt;
  step.theta = *theta;
  step.dt *= *theta;
  step.end = step.time + step.dt;
  for (int batch = 0; batch < sweep.space.batches.size(); ++batch) {
    interpolate(from.u[batch], *theta, to.u[batch], to.u[batch]);
    sweep.space.physics.settle(to.u[batch]);
  }
  sweep.survey(to, step.end);
  return std::nullopt;
}

}  // namespace crkfr
