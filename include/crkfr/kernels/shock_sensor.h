// A second look at a cell of gas whose indicator is rough. It takes out of the indicator what is no shock and no
// contact: the pressure about a nose, the density's profile in a boundary or shear layer, and the truncation error of a
// tiny pressure.
#pragma once

#include "crkfr/kernels/face_flux.h"

namespace crkfr {

template <class System, class Metric>
class ShockSensor {
  static constexpr int dim = System::dim, size = System::n_variables;
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, size>;
  using Vector = Vec<Simd, dim>;

 public:
  ShockSensor(const System &equations, const Element &reference, const Point *at_nodes)
      : system(equations), element(reference), points(at_nodes) {}

  /// The system's indicator, with the ρ and the p that count in the place of its own. Returns the share of the cell's
  /// variation that belongs to a wave or a contact. Without diffusion, a contact counts in that even if it is at rest,
  /// and a lone one counts eight times.
  CRKFR_KERNEL Simd find(const State *u, Metric metric, Simd *indicator) const {
    State mean_state = State::zero();
    Simd mean_pressure(0.);
    for (int node = 0; node < element.n_nodes; ++node) {
      mean_state += Simd(element.weights[node]) * u[node];
      mean_pressure += element.weights[node] * gas(node).p;
    }
    const Point mean = system.point(mean_state);
    Vector mean_gradient = Vector::zero();
    const Simd density = system.bulk(mean).rho, wave = wave_share(metric, mean_gradient),
               sound = speed_along(mean, mean_gradient);
    const Simd per_pressure = (1. - wave) / (sound * sound);
    // Outside a wave, the part of the density that follows from the pressure does not count either.
    const auto excess = [&](int node) {
      return gas(node).rho - density - per_pressure * (gas(node).p - mean_pressure);
    };
    const Simd crossing = crossing_share(metric, mean, excess);
    // The mean state's pressure holds the variance of v and B, of which the pressure's error is a small part.
    const Simd variance = max(system.bulk(mean).p - mean_pressure, Simd(0.));
    const Simd of_contact = is_diffusive() ? crossing : Simd(1.);
    // In a uniform cell, rounding must not decide.
    Simd counted = (1e4 * rounding_of_lanes) * density * mean_pressure, of_pressure = counted, of_density(0.);
    for (int node = 0; node < element.n_nodes; ++node) {
      const auto at = gas(node);
      const Simd rise = at.p - mean_pressure;
      indicator[node] = system.indicator(points[node]) * ((density + crossing * excess(node)) *
                                                          (mean_pressure + wave * rise + variance) / (at.rho * at.p));
      counted += wave * abs(rise) * density + of_contact * abs(excess(node)) * mean_pressure;
      of_pressure += abs(rise) * density;
      of_density += abs(at.rho - density) * mean_pressure;
    }
    const Simd whole = of_pressure + of_density;
    // Unlike a shock, a contact does not steepen again, and the ripples that a polynomial gives it add up.
    return select(counted < whole, counted / whole, Simd(1.)) * (1. + 7. * ramp(of_density, 0.9 * whole, whole));
  }

 private:
  /// The cosines between the velocity and the density's gradient at which the density begins to count, and counts in
  /// full.
  static constexpr double least_cosine = 0.1, full_cosine = 0.3;
  /// A much slower flow counts as rest, whose direction would be that of its rounding errors.
  static constexpr double least_mach = 1e-4;

  auto gas(int node) const { return system.bulk(points[node]); }

  /// In a magnetic field it depends on the direction, which must turn with the mesh.
  Simd speed_along(const Point &at, const Vector &direction) const {
    const Simd length = sqrt(dot(direction, direction));
    return system.wave_speed(at, Normal<Simd, dim>{Vector::from([&](int d) {
                               return select(length > Simd(0.), direction[d] / length, Simd(d == 0 ? 1. : 0.));
                             })});
  }

  static Simd ramp(const Simd &value, const Simd &from, const Simd &to) {
    return select(value > from, min((value - from) / (to - from), Simd(1.)), Simd(0.));
  }

  /// In a shock or a sound wave, −ρc ∇·v is about |∇p|. In steady flow it is only the Mach number along ∇p times that
  /// (Lovely and Haimes, 1999). An expansion counts by the same measure as far as it is unsteady. And no subsonic flow
  /// halves its pressure.
  Simd wave_share(Metric metric, Vector &mean_gradient) const {
    Simd strongest(0.), steepest(0.), least = gas(0).shock_pressure, most = least;
    std::array<int, dim> place = {};
    for (int node = 0; node < element.n_nodes; ++node) {
      const auto at = gas(node);
      const auto [divergence, gradient] = derivatives(metric, node, place);
      mean_gradient = mean_gradient + Simd(element.weights[node]) * gradient;
      const Simd sound = speed_along(points[node], gradient), compression = -at.rho * sound * divergence;
      strongest =
          max(strongest, max(compression, abs(compression - dot(at.v.template part<dim>(0), gradient) / sound)));
      steepest = max(steepest, dot(gradient, gradient));
      least = min(least, at.shock_pressure);
      most = max(most, at.shock_pressure);
      for (int d = 0; d < dim && ++place[d] == element.n; ++d) place[d] = 0;
    }
    steepest = sqrt(steepest);
    return max(ramp(strongest, 0.75 * steepest, 0.9 * steepest), ramp(most, 2. * least, 3. * least));
  }

  /// ∇·v and ∇p.
  std::pair<Simd, Vector> derivatives(Metric metric, int node, const std::array<int, dim> &place) const {
    Simd divergence(0.);
    Vector gradient = Vector::zero();
    for_each_index<dim>([&](auto d) {
      const auto normal = metric.scale(d, node) * metric.template normal<d>(node);
      const int step = power(element.n, d);
      Simd slope(0.);
      for (int q = 0, other = node - place[d] * step; q < element.n; ++q, other += step) {
        const Simd weight(element.derivative(place[d], q));
        divergence += weight * dot(gas(other).v, normal);
        slope += weight * gas(other).shock_pressure;
      }
      gradient = gradient + slope * normal;
    });
    if constexpr (System::is_revolved) divergence += metric.per_radius(node) * gas(node).v[1];
    return {divergence, gradient};
  }

  /// 1 where the flow carries the density's profile through the cell, as at a contact or a shock. It falls to 0 in a
  /// layer: where the flow runs along the lines of equal density, or where diffusion crosses a subcell faster.
  template <class Density>
  Simd crossing_share(Metric metric, const Point &mean, const Density &density) const {
    const Simd diffusion = static_cast<double>(element.n) * diffusivity(mean);
    const Simd slowest_squared = least_mach * least_mach * system.bulk(mean).p / system.bulk(mean).rho;
    Simd across(0.), most(0.);
    std::array<int, dim> place = {};
    for (int node = 0; node < element.n_nodes; ++node) {
      const auto velocity = gas(node).v.template part<dim>(0);
      Simd transport(0.);
      for_each_index<dim>([&](auto d) {
        const auto normal = metric.template normal<d>(node);
        const Simd scale = metric.scale(d, node), slope = slope_of<d>(density, node, place[d]);
        const Simd per_width_squared = scale * scale * squared_length(normal);
        transport += slope * scale * dot(velocity, normal);
        most += (element.weights[node] * slope * slope * per_width_squared) *
                (dot(velocity, velocity) + slowest_squared + diffusion * diffusion * per_width_squared);
      });
      across += element.weights[node] * transport * transport;
      for (int d = 0; d < dim && ++place[d] == element.n; ++d) place[d] = 0;
    }
    return ramp(across, least_cosine * least_cosine * most, full_cosine * full_cosine * most);
  }

  /// Per unit of the reference coordinate, between the node's neighbours. Unlike the polynomial's, it cannot oscillate.
  template <int d, class Density>
  Simd slope_of(const Density &density, int node, int p) const {
    const int step = power(element.n, d), lower = std::max(p - 1, 0), upper = std::min(p + 1, element.n - 1);
    return (density(node + (upper - p) * step) - density(node + (lower - p) * step)) *
           (1 / (element.line.points[upper] - element.line.points[lower]));
  }

  bool is_diffusive() const {
    if constexpr (System::n_diffused > 0)
      return system.diffusion().is_active;
    else
      return false;
  }

  Simd diffusivity([[maybe_unused]] const Point &a) const {
    if constexpr (System::n_diffused > 0)
      if (is_diffusive()) return system.diffusivity(a);
    return Simd(0.);
  }

  const System &system;
  const Element &element;
  const Point *points;
};

}  // namespace crkfr
