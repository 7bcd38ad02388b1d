#include "crkfr/limiters/stratification.h"

#include <numeric>

namespace crkfr {

Stratification::Stratification(const Discretisation &discretisation)
    : space(discretisation),
      gases(gases_of(space.physics.variables)),
      mean(1, space.n_variables),
      weights(space.element.n_nodes),
      exponents(weights) {
  const auto gravity = gravity_of(space.physics);
  if (!gravity || space.settings.is_first_order() || space.settings.max_blending == 0 || !space.equilibrium.empty())
    return;
  const BatchArray points = node_points(space);
  potentials = BatchArray(space.batches.size(), space.element.n_nodes, 1);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node)
      *potentials[batch][node] =
          dot(*gravity, Vec<Simd, 3>::from([&](int d) { return points[batch][node][d] - points[batch][0][d]; }));
}

Mask Stratification::find(int batch, ConstNodes u) {
  // Less sets off no indicator, and more is no atmosphere that the cell could hold.
  constexpr double least_exponent = 0.02, most_exponent = 10;
  if (potentials.empty()) return !all_lanes();
  space.mean_weights(batch, weights);
  fill(mean, Simd(0.));
  for (int node = 0; node < u.n_nodes(); ++node) accumulate(mean, weights[node], u.nodes(node, 1));
  Simd density(0.), pressure(0.), most(0.);
  for (const GasPlaces &gas : gases) density = std::accumulate(mean[0] + gas.first, mean[0] + gas.velocity, density);
  space.physics.to_primitive(mean, mean);
  for (const GasPlaces &gas : gases) pressure += mean[0][gas.energy];
  for (int node = 0; node < u.n_nodes(); ++node) {
    exponents[node] = 2. * density / pressure * *potentials[batch][node];
    most = max(most, abs(exponents[node]));
  }
  return (most > Simd(least_exponent)) & (most < Simd(most_exponent));
}

void Stratification::divide(Nodes quantity) const {
  for (int node = 0; node < quantity.n_nodes(); ++node) *quantity[node] *= exp(-exponents[node]);
}

}  // namespace crkfr
