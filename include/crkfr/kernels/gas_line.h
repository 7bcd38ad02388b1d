// A line of nodes in a gas, and the two-point fluxes of mass and energy between all its pairs.
//
// The fluxes of momentum are all f_ρ {v} + p n, with some mean p, so they differ in little else.
#pragma once

#include "crkfr/equations/gas.h"
#include "crkfr/numerics/element.h"
#include "crkfr/numerics/line_means.h"

namespace crkfr {

/// The skew part of the derivative, S = WD − (WD)ᵀ, by pair.
template <int n>
struct SkewWeights : LinePairs<n> {
  SkewWeights(const Element &element, double factor) {
    const std::vector<double> &w = element.line.weights;
    this->for_each_pair([&](int k, int p, int q) {
      values[k] = Simd(factor * (w[p] * element.derivative(p, q) - w[q] * element.derivative(q, p)));
    });
  }

  /// A pair has the weight of its mirror image, and sharing it spares a load.
  const Simd &operator()(int p, int q) const {
    return values[p + q < n ? this->number(p, q) : this->number(n - 1 - q, n - 1 - p)];
  }

  typename LinePairs<n>::ByPair values;
};

/// There may be more than the dimension.
template <class Point>
inline constexpr int n_velocities = sizeof(Point::v) / sizeof(Simd);

/// One of a system's gases, along direction d.
template <class System, class Metric, int n, int d>
struct GasLine : LinePairs<n> {
  using Pairs = LinePairs<n>;
  using Whole = typename System::template Point<Simd>;
  using Point = std::decay_t<decltype(System::gas_at(std::declval<Whole>(), 0))>;
  static constexpr int dim = System::dim, step = power(n, d);

  const Point &point(int p) const { return System::gas_at(points[p * step], gas); }
  auto normal(int p) const { return metric.template normal<d>(p * step); }

  template <class Member>
  auto load(Member member) const {
    return Pairs::load([&](int p) { return point(p).*member; });
  }
  auto velocities(int i) const {
    return Pairs::load([&](int p) { return point(p).v[i]; });
  }
  auto normals(int i) const {
    return Pairs::load([&](int p) { return normal(p).components[i]; });
  }

  /// S_pq (v_p + v_q)·n / 8
  typename Pairs::ByPair carriers() const {
    typename Pairs::ByPair result;
    if constexpr (Metric::varies) {
      for_each_index<dim>([&](int i) {
        const auto v = velocities(i), along = normals(i);
        Pairs::for_each_pair([&](int k, int p, int q) {
          const Simd part = (v[p] + v[q]) * (along[p] + along[q]);
          result[k] = i == 0 ? part : result[k] + part;
        });
      });
    } else {
      const auto u = Pairs::load([&](int p) { return dot(point(p).v, normal(0)); });
      Pairs::for_each_pair([&](int k, int p, int q) { result[k] = u[p] + u[q]; });
    }
    Pairs::for_each_pair([&](int k, int p, int q) { result[k] *= eighths(p, q); });
    return result;
  }

  /// Calls `action(the pair's number, p, q, v_p·n, v_q·n)`.
  template <class Action>
  void for_each_pair_of_speeds(const Action &action) const {
    if constexpr (Metric::varies) {
      Pairs::loop_over_pairs([&](int k, int p, int q) {
        const auto sum = normal(p) + normal(q);
        action(k, p, q, dot(point(p).v, sum), dot(point(q).v, sum));
      });
    } else {
      const auto u = Pairs::load([&](int p) { return dot(point(p).v, normal(0)); });
      Pairs::loop_over_pairs([&](int k, int p, int q) { action(k, p, q, u[p], u[q]); });
    }
  }

  /// v_p·v_q + `thermal`: twice the energy that a pair's mass carries.
  Simd specific_energy(int p, int q, Simd thermal) const {
    for_each_index<n_velocities<Point>>([&](int i) { thermal += point(p).v[i] * point(q).v[i]; });
    return thermal;
  }

  /// S_pq {p}
  typename Pairs::ByPair mean_pushes() const {
    const auto pressure = load(&Point::p);
    typename Pairs::ByPair result;
    Pairs::for_each_pair([&](int k, int p, int q) { result[k] = halves(p, q) * (pressure[p] + pressure[q]); });
    return result;
  }

  template <class... Action>
  void find(LineMeans<n> &means, const Action &...with_pressure) const {
    if (__builtin_expect(!means.by_series(load(&Point::rho), load(&Point::temperature), with_pressure...), 0))
      means.mend(&point(0).rho, &point(0).temperature, step * sizeof(Whole) / sizeof(Simd));
  }

  const Whole *points;
  int gas;
  Metric metric;
  /// S/8 and S/2. Where normals vary, those of a pair are added, and these have the ½ of their mean.
  const SkewWeights<n> &eighths, &halves;
};

template <int n>
struct GasTransport {
  /// S_pq f_ρ / 2
  typename LinePairs<n>::ByPair half_masses;
  /// Σ_q S_pq f_E
  typename LinePairs<n>::ByNode energies = LinePairs<n>::zeros();
  /// S_pq times the pair's pressure, unless that is {p}.
  typename LinePairs<n>::ByPair pushes;
};

template <class Line, int n>
void transport(KennedyGruber, const IdealGas &, const Line &line, GasTransport<n> &result) {
  using Point = typename Line::Point;
  const auto carriers = line.carriers();
  const auto pressure = line.load(&Point::p);
  line.pass(result.energies, [&](int k, int p, int q) { return carriers[k] * (pressure[p] + pressure[q]); });
  line.for_each_node([&](int p) { result.energies[p] += result.energies[p]; });
  const auto rho = line.load(&Point::rho);
  line.for_each_pair([&](int k, int p, int q) { result.half_masses[k] = carriers[k] * (rho[p] + rho[q]); });
  const auto e = line.load(&Point::energy);
  line.pass(result.energies, [&](int k, int p, int q) { return result.half_masses[k] * (e[p] + e[q]); });
}

template <class Line, int n>
void transport(Ranocha, const IdealGas &gas, const Line &line, GasTransport<n> &result) {
  using Point = typename Line::Point;
  LineMeans<n> means;
  line.find(means);

  const auto pressure = line.load(&Point::p);
  const Simd heat(4 * gas.heat_capacity);
  typename LinePairs<n>::ByPair energies;
  line.for_each_pair_of_speeds([&](int k, int p, int q, const Simd &u_p, const Simd &u_q) {
    const Simd half_mass = line.eighths.values[k] * (u_p + u_q) * means.densities[k];
    result.half_masses[k] = half_mass;
    energies[k] = half_mass * line.specific_energy(p, q, heat * means.temperatures[k]) +
                  line.halves.values[k] * (pressure[p] * u_q + pressure[q] * u_p);
  });
  line.pass(result.energies, [&](int k, int, int) { return energies[k]; });
}

template <class Line, int n>
void transport(PressurePreserving, const IdealGas &, const Line &line, GasTransport<n> &result) {
  using Point = typename Line::Point;
  LineMeans<n> means;
  line.find(means);

  typename LinePairs<n>::ByPair energies;
  line.for_each_pair_of_speeds([&](int k, int p, int q, const Simd &u_p, const Simd &u_q) {
    const Point &a = line.point(p), &b = line.point(q);
    const Simd half_mass = line.eighths.values[k] * (u_p + u_q) * means.densities[k], rest = mean(a.rest, b.rest);
    const Simd thermal =
        a.by_density + b.by_density + (a.by_pressure + b.by_pressure) * (means.temperatures[k] + means.temperatures[k]);
    result.half_masses[k] = half_mass;
    energies[k] = half_mass * line.specific_energy(p, q, thermal) +
                  line.halves.values[k] * ((a.p + rest) * u_q + (b.p + rest) * u_p);
  });
  line.pass(result.energies, [&](int k, int, int) { return energies[k]; });
}

template <class Line, int n>
void transport(Chandrashekar, const IdealGas &gas, const Line &line, GasTransport<n> &result) {
  LineMeans<n> means;
  typename LinePairs<n>::ByPair halves, energies;
  line.find(means, [&](int k, const Simd &pressure) { halves[k] = line.halves.values[k] * pressure; });

  const Simd heat(4 * gas.heat_capacity);
  line.for_each_pair_of_speeds([&](int k, int p, int q, const Simd &u_p, const Simd &u_q) {
    const Simd u = u_p + u_q, half_mass = line.eighths.values[k] * u * means.densities[k];
    result.half_masses[k] = half_mass;
    result.pushes[k] = halves[k] + halves[k];
    energies[k] = half_mass * line.specific_energy(p, q, heat * means.temperatures[k]) + halves[k] * u;
  });
  line.pass(result.energies, [&](int k, int, int) { return energies[k]; });
}

}  // namespace crkfr
