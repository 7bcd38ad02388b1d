// The kernels' views of a batch's metric terms. Along direction d, a flux is taken along
// `normal` and its derivative multiplied by `scale`.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/nodes.h"
#include "crkfr/numerics/normal.h"

namespace crkfr {

template <int dim>
struct CartesianMetric {
  static constexpr bool curved = false, varies = false;

  static CartesianMetric of(ConstNodes all) { return {all.data()}; }
  /// With another node as the first.
  CartesianMetric from(int) const { return *this; }

  template <int d>
  Axis<d> normal(int) const {
    return {};
  }
  template <int d>
  Axis<d> pair_normal(int, int) const {
    return {};
  }
  template <int d>
  Axis<d> subcell_normal(const Element &, int, int, int) const {
    return {};
  }
  Simd scale(int d, int) const { return terms[d]; }
  Simd jacobian(int) const { return terms[dim]; }

  const Simd *terms;
};

/// `Stride` may be a constant, for a kernel that gets no affine cells.
template <int dim, class Stride = int>
struct CurvedMetric {
  static constexpr bool curved = true, varies = true;
  using NodeSize = std::integral_constant<int, dim * dim + 1>;
  using Varying = CurvedMetric<dim, NodeSize>;
  /// With `per_radius` as one more term.
  using WithRadius = CurvedMetric<dim, std::integral_constant<int, dim * dim + 2>>;

  /// The nodes of an affine cell share their terms.
  static CurvedMetric of(ConstNodes all) {
    if constexpr (std::is_same_v<Stride, int>)
      return {all.data(), static_cast<int>(all[1] - all[0])};
    else
      return {all.data()};
  }
  CurvedMetric from(int node) const { return {terms + node * stride, stride}; }

  /// Ja^d
  template <int d>
  Normal<Simd, dim> normal(int node) const {
    return {*as_vectors<dim>(terms + node * stride + d * dim)};
  }
  template <int d>
  Normal<Simd, dim> pair_normal(int node, int other) const {
    return mean(normal<d>(node), normal<d>(other));
  }
  /// Between the subcells p and p + 1 of the line that starts at node `first`.
  template <int d>
  Normal<Simd, dim> subcell_normal(const Element &element, int first, int step, int p) const {
    Normal<Simd, dim> sum = {Vec<Simd, dim>::zero()};
    for (int q = 0; q < element.n; ++q) sum = sum + element.to_subcell_normals(p, q) * normal<d>(first + q * step);
    return sum;
  }
  Simd scale(int, int node) const { return terms[node * stride + dim * dim]; }
  Simd jacobian(int node) const { return 1. / scale(0, node); }
  Simd per_radius(int node) const { return terms[node * stride + dim * dim + 1]; }

  const Simd *terms;
  Stride stride = std::conditional_t<std::is_same_v<Stride, int>, NodeSize, Stride>();
};

/// Of parallelograms and parallelepipeds, for a kernel that gains from knowing that they are.
template <int dim>
struct AffineMetric {
  static constexpr bool curved = true, varies = false;

  static AffineMetric of(ConstNodes all) { return {all.data()}; }
  AffineMetric from(int) const { return *this; }
  template <int d>
  Normal<Simd, dim> normal(int) const {
    return {*as_vectors<dim>(terms + d * dim)};
  }
  Simd scale(int, int) const { return terms[dim * dim]; }

  const Simd *terms;
};

}  // namespace crkfr
