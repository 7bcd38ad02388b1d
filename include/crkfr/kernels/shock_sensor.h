// A second look at a cell of gas whose indicator is rough. It takes out of the indicator what needs no blending: the
// density's profile in a boundary or shear layer, and the truncation error of a tiny pressure.
#pragma once

#include "crkfr/kernels/face_flux.h"

namespace crkfr {

template <class System, class Metric>
class ShockSensor {
  static constexpr int dim = System::dim, size = System::n_variables;
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, size>;

 public:
  ShockSensor(const System &equations, const Element &reference, const Point *at_nodes)
      : system(equations), element(reference), points(at_nodes) {}

  /// The system's indicator, with the ρ and the p that count in the place of its own.
  CRKFR_KERNEL void find(const State *u, Metric metric, Simd *indicator) const {
    State mean_state = State::zero();
    Simd mean_pressure(0.);
    for (int node = 0; node < element.n_nodes; ++node) {
      mean_state += Simd(element.weights[node]) * u[node];
      mean_pressure += element.weights[node] * system.bulk(points[node]).p;
    }
    const Point mean = system.point(mean_state);
    const Simd mean_density = system.bulk(mean).rho, crossing = crossing_share(metric, mean);
    // The mean state's pressure holds the variance of v and B, of which the pressure's error is a small part.
    const Simd variance = max(system.bulk(mean).p - mean_pressure, Simd(0.));
    for (int node = 0; node < element.n_nodes; ++node) {
      const auto gas = system.bulk(points[node]);
      const Simd density = mean_density + crossing * (gas.rho - mean_density);
      indicator[node] = system.indicator(points[node]) * (density * (gas.p + variance) / (gas.rho * gas.p));
    }
  }

 private:
  /// The cosines between the velocity and the density's gradient at which the density begins to count, and counts in
  /// full.
  static constexpr double least_cosine = 0.1, full_cosine = 0.3;
  /// A much slower flow counts as rest, whose direction would be that of its rounding errors.
  static constexpr double least_mach = 1e-4;

  /// 1 where the flow carries the density's profile through the cell, as at a contact or a shock. It falls to 0 in a
  /// layer: where the flow runs along the lines of equal density, or where diffusion crosses a subcell faster.
  Simd crossing_share(Metric metric, const Point &mean) const {
    const Simd diffusion = static_cast<double>(element.n) * diffusivity(mean);
    const Simd slowest_squared = least_mach * least_mach * system.bulk(mean).p / system.bulk(mean).rho;
    Simd across(0.), most(0.);
    std::array<int, dim> place = {};
    for (int node = 0; node < element.n_nodes; ++node) {
      const auto velocity = system.bulk(points[node]).v.template part<dim>(0);
      Simd transport(0.);
      for_each_index<dim>([&](auto d) {
        const auto normal = metric.template normal<d>(node);
        const Simd scale = metric.scale(d, node), slope = density_slope<d>(node, place[d]);
        const Simd per_width_squared = scale * scale * squared_length(normal);
        transport += slope * scale * dot(velocity, normal);
        most += (element.weights[node] * slope * slope * per_width_squared) *
                (dot(velocity, velocity) + slowest_squared + diffusion * diffusion * per_width_squared);
      });
      across += element.weights[node] * transport * transport;
      for (int d = 0; d < dim && ++place[d] == element.n; ++d) place[d] = 0;
    }
    const Simd excess = across - least_cosine * least_cosine * most;
    const Simd enough = (full_cosine * full_cosine - least_cosine * least_cosine) * most;
    return select(excess > Simd(0.), min(excess / enough, Simd(1.)), Simd(0.));
  }

  /// Per unit of the reference coordinate, between the node's neighbours. Unlike the polynomial's, it cannot oscillate.
  template <int d>
  Simd density_slope(int node, int p) const {
    const int step = power(element.n, d), lower = std::max(p - 1, 0), upper = std::min(p + 1, element.n - 1);
    return (system.bulk(points[node + (upper - p) * step]).rho - system.bulk(points[node + (lower - p) * step]).rho) *
           (1 / (element.line.points[upper] - element.line.points[lower]));
  }

  Simd diffusivity([[maybe_unused]] const Point &a) const {
    if constexpr (System::n_diffused > 0)
      if (system.diffusion().is_active) return system.diffusivity(a);
    return Simd(0.);
  }

  const System &system;
  const Element &element;
  const Point *points;
};

}  // namespace crkfr
