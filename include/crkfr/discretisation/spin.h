// The angular momentum of a body of revolution. See axis/spin.cc.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

/// A flow without swirl need not fetch the radii from memory.
inline bool is_not_zero(const Simd &value) { return any(value != Simd(0.)); }

/// The angular momentum of cells. The weights are in proportion to the nodes' volumes.
struct Spin {
  /// None unless the system is one fluid that turns, whose densities come before its momentum, and on which no product
  /// acts.
  static std::optional<Spin> of(const Physics &physics) {
    const std::vector<Variables::Placed> &fields = physics.variables.fields;
    if (!physics.is_revolved() || (physics.has_product && !physics.has_interfaces)) return std::nullopt;
    Spin spin;
    auto field = fields.begin();
    for (; field != fields.end() && (field->kind == Field::positive || field->kind == Field::partial); ++field)
      spin.densities.push_back(field->first);
    if (spin.densities.empty() || field == fields.end() || field->kind != Field::velocity ||
        std::any_of(std::next(field), fields.end(), [](const Field &other) { return other.is_vector(); }))
      return std::nullopt;
    spin.swirl = field->place_of(2);
    return spin;
  }

  bool has_swirl(ConstNodes values) const {
    Mask is_turning = !all_lanes();
    for (int node = 0; node < values.n_nodes(); ++node) is_turning = is_turning | (values[node][swirl] != Simd(0.));
    return any(is_turning);
  }

  /// Of states or of rates.
  Simd moment(ConstNodes values, const Simd *weights, const Simd *radii) const {
    Simd sum(0.);
    for (int node = 0; node < values.n_nodes(); ++node) sum += weights[node] * radii[node] * values[node][swirl];
    return sum;
  }

  /// Adds to the values the solid rotation of the states `u` that has this moment.
  void add(const Simd &amount, ConstNodes u, const Simd *weights, const Simd *radii, Nodes values) const {
    if (!is_not_zero(amount)) return;
    turn(amount / inertia(u, weights, radii), u, radii, values);
  }

  Simd inertia(ConstNodes u, const Simd *weights, const Simd *radii) const {
    Simd sum(0.);
    for (int node = 0; node < u.n_nodes(); ++node) sum += weights[node] * radii[node] * radii[node] * density(u[node]);
    return sum;
  }

  void turn(const Simd &rotation, ConstNodes u, const Simd *radii, Nodes values) const {
    for (int node = 0; node < u.n_nodes(); ++node) values[node][swirl] += rotation * radii[node] * density(u[node]);
  }

  Simd density(const Simd *u) const {
    Simd sum(0.);
    for (const int v : densities) sum += u[v];
    return sum;
  }

  std::vector<int> densities;
  int swirl = 0;
};

}  // namespace crkfr
