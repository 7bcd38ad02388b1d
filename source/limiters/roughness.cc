#include "crkfr/limiters/roughness.h"

#include "crkfr/limiters/shallows.h"

namespace crkfr {

RoughnessGauge::RoughnessGauge(const Discretisation &discretisation)
    : space(discretisation), indicator(space.element, !space.settings.is_first_order()), stratification(space) {
  if (space.equilibrium.empty() || space.physics.has_dry_land || space.settings.max_blending == 0) return;
  per_equilibrium = BatchArray(space.batches.size(), space.element.n_nodes, 1);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Nodes own = per_equilibrium[batch];
    space.kernels.stages->survey(space.equilibrium[batch], space.batches.metric(batch), {false, false}, own);
    for (int node = 0; node < own.n_nodes(); ++node) *own[node] = 1. / *own[node];
    if (!space.settings.has_subgrid()) continue;
    of_equilibrium.push_back(excess_of_logarithm(own));
    if (space.equilibrium_of_ancestors.empty()) continue;
    // A part of the polynomial through a steep atmosphere is rough too, but has no jump.
    NodeArray whole(own.n_nodes(), 1);
    space.kernels.stages->survey(space.equilibrium_of_ancestors[batch], space.batches.metric(batch), {false, false},
                                 whole);
    of_equilibrium.back() = min(of_equilibrium.back(), excess_of_logarithm(whole));
  }
}

/// An atmosphere has none, however coarse the mesh.
Simd RoughnessGauge::excess_of_logarithm(ConstNodes quantity) const {
  SimdArray logarithms(quantity.n_nodes());
  Simd mean(0.);
  for (int node = 0; node < quantity.n_nodes(); ++node)
    mean += space.element.weights[node] * (logarithms[node] = log(abs(*quantity[node])));
  for (Simd &value : logarithms) value += 1. - mean;
  return indicator.excess(logarithms.data());
}

/// A polynomial is unstable about an equilibrium that jumps within its cell.
Roughness RoughnessGauge::operator()(int batch, ConstNodes u, Nodes quantity, double negligible) {
  if (space.physics.has_dry_land) find_waves(u, quantity);
  Roughness found = of_departure(batch, u, quantity, negligible);
  if (space.physics.has_dry_land && space.settings.has_subgrid())
    found.excess = select(is_shallow(space, batch, u), Simd(2.), found.excess);
  if (!of_equilibrium.empty())
    found.excess = select(of_equilibrium[batch] > Simd(1.), of_equilibrium[batch], found.excess);
  return found;
}

Roughness RoughnessGauge::of_departure(int batch, ConstNodes u, Nodes quantity, double negligible) {
  if (space.settings.max_blending == 0) return {Simd(0.), Simd(1.)};
  // Where nothing is known of the waves, each may be a contact.
  Roughness found = {excess_of(batch, quantity), Simd(space.physics.has_convex_flux ? 1. : 8.)};
  const auto matters = [&] { return any(found.excess > Simd(negligible)); };
  if (space.settings.is_first_order() || !matters()) return found;
  const ConstNodes metric = space.batches.metric(batch);
  if (const std::optional<Simd> significance = space.kernels.stages->discount_layers(u, metric, quantity))
    found = {min(found.excess, excess_of(batch, quantity)), *significance};
  const Mask is_stratified = matters() ? stratification.find(batch, u) : !all_lanes();
  if (!any(is_stratified)) return found;
  space.kernels.stages->survey(u, metric, {false, false}, quantity);
  stratification.divide(quantity);
  found.excess = select(is_stratified, min(found.excess, excess_of(batch, quantity)), found.excess);
  return found;
}

Simd RoughnessGauge::excess_of(int batch, Nodes quantity) const {
  if (!per_equilibrium.empty())
    for (int node = 0; node < space.element.n_nodes; ++node) *quantity[node] *= *per_equilibrium[batch][node];
  return indicator.excess(quantity[0]);
}

}  // namespace crkfr
