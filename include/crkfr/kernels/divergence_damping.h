// A flux between subcells that diffuses ∇·B inside a cell (Marder, 1987). The first-order scheme does that by smearing
// all of B. This one leaves a field without divergence alone.
#pragma once

#include "crkfr/kernels/face_flux.h"

namespace crkfr {

template <class System, class Metric>
class DivergenceDamping {
  static constexpr int dim = System::dim;
  using Point = typename System::template Point<Simd>;

 public:
  explicit DivergenceDamping(const Element &reference)
      : element(reference), fields(element.n_nodes), divergences(element.n_nodes) {}

  void load(int node, const Point &a) { fields[node] = a.B.template part<dim>(0); }

  /// Finds `share` times ∇·B at the nodes.
  CRKFR_KERNEL void find(Metric metric, Simd share) {
    std::fill(divergences.begin(), divergences.end(), Simd(0.));
    for_each_index<dim>([&](auto d) {
      const int n = element.n, step = power(n, d);
      for (const int first : element.face_nodes[2 * d])
        for (int p = 0, node = first; p < n; ++p, node += step) {
          Simd sum(0.);
          for (int q = 0; q < n; ++q)
            sum += element.derivative(p, q) * dot(fields[first + q * step], metric.template normal<d>(node));
          divergences[node] += (share * metric.scale(d, node)) * sum;
        }
    });
    // On the axis, the radial field vanishes with the radius, and the node has no weight.
    if constexpr (System::is_revolved)
      for (int node = 0; node < element.n_nodes; ++node)
        divergences[node] = select(metric.per_radius(node) == Simd(0.), Simd(0.),
                                   divergences[node] + share * metric.per_radius(node) * fields[node][1]);
  }

  /// Between the subcells p and p + 1 of the line along d that starts at node `first`. `speed` is λ, times the length
  /// of the normal. With these weights, the fluxes of a line add up to the weak gradient of ∇·B, so they lower its
  /// norm.
  template <int d, class N>
  RateOf<System> flux(const System &system, Metric metric, int first, int p, const Point &a, const Point &b,
                      const N &normal, const Simd &speed) const {
    const int step = power(element.n, d), node = first + p * step;
    Simd divergence(0.);
    for (int q = 0; q < element.n; ++q) divergence += element.to_subcell_normals(p, q) * divergences[first + q * step];
    const Simd per_width = mean(metric.scale(d, node), metric.scale(d, node + step)) * squared_length(normal);
    const Simd amount = (-reach * element.line.weights[0]) * speed * divergence / per_width;
    return resized<n_evolved<System>>(system.field_flux(a, b, normal, amount));
  }

 private:
  /// The diffusivity is λ times so many widths of the narrowest subcell. About 4 would be unstable.
  static constexpr double reach = 2.5;

  const Element &element;
  std::vector<Vec<Simd, dim>> fields;
  SimdArray divergences;
};

/// For a system with no `field_flux`.
struct NoDivergenceDamping {
  explicit NoDivergenceDamping(const Element &) {}
};

}  // namespace crkfr
