#include "crkfr/limiters/spin.h"

#include <numeric>

namespace crkfr {

std::optional<Spin> Spin::of(const Physics &physics) {
  const std::vector<Variables::Placed> &fields = physics.variables.fields;
  const Variables::Placed *velocity = physics.variables.first_of(Field::velocity);
  if (!physics.is_revolved || !velocity || velocity->first == 0 || (physics.has_product() && !physics.has_interfaces))
    return std::nullopt;
  const auto is_density = [](const Field &field) {
    return field.kind == Field::positive || field.kind == Field::partial;
  };
  if (!std::all_of(fields.data(), velocity, is_density) ||
      std::count_if(fields.begin(), fields.end(), [](const Field &field) { return field.is_vector(); }) > 1)
    return std::nullopt;
  return Spin(physics, velocity->first + 2);
}

bool Spin::has_swirl(ConstNodes values) const {
  Mask is_turning = !all_lanes();
  for (int node = 0; node < values.n_nodes(); ++node) is_turning = is_turning | (values[node][swirl] != Simd(0.));
  return any(is_turning);
}

Simd Spin::moment(ConstNodes values, const Simd *weights, const Simd *radii) const {
  Simd sum(0.);
  for (int node = 0; node < values.n_nodes(); ++node) sum += weights[node] * radii[node] * values[node][swirl];
  return sum;
}

void Spin::add(const Simd &amount, ConstNodes u, const Simd *weights, const Simd *radii, Nodes values) const {
  if (!any(amount != Simd(0.))) return;
  const auto shape = [&](int node) {
    return radii[node] * std::accumulate(u[node] + 1, u[node] + swirl - 2, u[node][0]);
  };
  Simd inertia(0.);
  for (int node = 0; node < u.n_nodes(); ++node) inertia += weights[node] * radii[node] * shape(node);
  const Simd rotation = amount / inertia;
  for (int node = 0; node < u.n_nodes(); ++node) values[node][swirl] += rotation * shape(node);
}

void Spin::restore(const Simd &before, const Simd *weights, const Simd *radii, Nodes u) const {
  const Simd lacking = before - moment(u, weights, radii);
  if (!any(lacking != Simd(0.))) return;
  add(lacking, u, weights, radii, u);
  add(select(physics->admissible(u), Simd(0.), -lacking), u, weights, radii, u);
}

}  // namespace crkfr
