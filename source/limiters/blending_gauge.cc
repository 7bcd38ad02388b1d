#include "crkfr/limiters/blending_gauge.h"

namespace crkfr {

BlendingGauge::BlendingGauge(const Discretisation &discretisation)
    : space(discretisation), indicator(space.element, space.settings.max_blending, space.settings.is_sharp) {
  if (space.equilibrium.empty() || space.settings.max_blending == 0) return;
  per_equilibrium = BatchArray(space.batches.size(), space.element.n_nodes, 1);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Nodes own = per_equilibrium[batch];
    space.kernels.stages->survey(space.equilibrium[batch], space.batches.metric(batch), {false, false}, own);
    for (int node = 0; node < own.n_nodes(); ++node) *own[node] = 1. / *own[node];
  }
}

Simd BlendingGauge::operator()(int batch, ConstNodes u, Nodes quantity) const {
  if (space.settings.max_blending == 0) return Simd(0.);
  Simd alpha = of_quantity(batch, quantity);
  if (!space.blending_caps.empty()) alpha = min(alpha, space.blending_caps[batch]);
  if (space.settings.is_sharp && any(alpha > Simd(0.)) &&
      space.kernels.stages->discount_layers(u, space.batches.metric(batch), quantity))
    alpha = min(alpha, of_quantity(batch, quantity));
  return alpha;
}

Simd BlendingGauge::of_quantity(int batch, Nodes quantity) const {
  if (!per_equilibrium.empty())
    for (int node = 0; node < quantity.n_nodes(); ++node) *quantity[node] *= *per_equilibrium[batch][node];
  return indicator(quantity[0]);
}

}  // namespace crkfr
