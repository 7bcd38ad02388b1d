#include "crkfr/limiters/positivity.h"

#include "crkfr/kernels/kernels.h"

namespace crkfr {
namespace {

void take_mean(ConstNodes states, const SimdArray &weights, Simd *mean) {
  for (int v = 0; v < states.width(); ++v) {
    Simd sum(0.);
    for (int i = 0; i < states.n_nodes(); ++i) sum += weights[i] * states[i][v];
    mean[v] = sum;
  }
}

/// One node, seen as many.
ConstNodes repeated(ConstNodes node, int count) { return {node.data(), count, node.width(), 0}; }

const LimiterRegistration<PositivityLimiter> registration("positivity", LimiterOrder::positivity);

}  // namespace

PositivityLimiter::PositivityLimiter(const Physics &system)
    : physics(system),
      n_variables(physics.variables.size()),
      n_positives(physics.variables.n_positives()),
      carriers(n_variables, -1),
      mean(1, n_variables),
      of_mean(1, n_positives),
      mean_equilibrium(mean),
      values(power(2 * (max_degree + 1), physics.dim), n_positives) {
  int latest = -1;
  for (const Variables::Placed &field : physics.variables.fields)
    for (int v = field.first; v < field.first + field.n_components; ++v) {
      if (physics.variables.required[v]) latest = v;
      if (field.kind == Field::positive || field.kind == Field::velocity || field.kind == Field::stress)
        carriers[v] = latest;
    }
}

void PositivityLimiter::scale(Nodes states, const SimdArray &weights, const Mask &allowed, ConstNodes equilibrium) {
  const Mask curable = allowed & aim_at_mean(states, weights);
  if (!equilibrium.empty()) aim_at_shape_of(equilibrium, weights);
  physics.positives(states, values);
  for (int quantity = 0; quantity < n_positives; ++quantity) {
    const Simd theta = share_to_keep(quantity, states.n_nodes(), weights, !equilibrium.empty());
    const Mask too_low = curable & (theta < Simd(1.));
    if (!any(too_low)) continue;
    for_each_entry(states.columns(0, n_variables - physics.variables.n_given()), [&](int i, int v) {
      states[i][v] = select(too_low, targets[i][v] + theta * (states[i][v] - targets[i][v]), states[i][v]);
    });
    physics.positives(states, values);
  }
}

/// Returns where the mean is admissible.
Mask PositivityLimiter::aim_at_mean(ConstNodes states, const SimdArray &weights) {
  take_mean(states, weights, mean[0]);
  physics.settle(mean);
  physics.positives(mean, of_mean);
  targets = repeated(mean, states.n_nodes());
  of_targets = repeated(of_mean, states.n_nodes());
  return physics.admissible(mean);
}

/// The equilibrium, plus the mean departure from it in proportion to its densities and energies. That has the states'
/// mean too. The lanes in which it is not admissible keep the plain mean.
void PositivityLimiter::aim_at_shape_of(ConstNodes equilibrium, const SimdArray &weights) {
  if (shaped.view().n_nodes() != equilibrium.n_nodes()) {
    shaped = NodeArray(equilibrium.n_nodes(), n_variables);
    of_shaped = of_equilibrium = NodeArray(equilibrium.n_nodes(), n_positives);
  }
  const Simd *level = mean_equilibrium[0];
  take_mean(equilibrium, weights, mean_equilibrium[0]);
  for_each_entry(shaped, [&](int i, int v) {
    const Simd shape = carriers[v] < 0 ? Simd(1.) : equilibrium[i][carriers[v]] / level[carriers[v]];
    shaped[i][v] = equilibrium[i][v] + shape * (mean[0][v] - level[v]);
  });
  const Mask admissible = physics.admissible(shaped);
  for_each_entry(shaped, [&](int i, int v) { shaped[i][v] = select(admissible, shaped[i][v], mean[0][v]); });
  physics.positives(shaped, of_shaped);
  physics.positives(equilibrium, of_equilibrium);
  targets = shaped;
  of_targets = of_shaped;
}

/// θ. The quantity is concave in the state, so it lies above the chord from the target to the node.
Simd PositivityLimiter::share_to_keep(int quantity, int n_nodes, const SimdArray &weights, bool has_equilibrium) const {
  const auto unit_at = [&](int i) { return has_equilibrium ? of_equilibrium[i][quantity] : Simd(1.); };
  Simd mean_ratio(0.), theta(1.);
  for (int i = 0; i < n_nodes; ++i) {
    const Simd value = max(values[i][quantity], Simd(0.));
    mean_ratio += weights[i] * (has_equilibrium ? value / unit_at(i) : value);
  }
  mean_ratio = select(mean_ratio > Simd(0.), mean_ratio, Simd(Range::infinity));
  for (int i = 0; i < n_nodes; ++i) {
    const Simd target = of_targets[i][quantity], value = values[i][quantity];
    const Simd bound = least_share_of_mean * min(target, mean_ratio * unit_at(i));
    if (const Mask too_low = value < bound; any(too_low))
      theta = select(too_low, min(theta, (target - bound) / (target - value)), theta);
  }
  return theta;
}

}  // namespace crkfr
