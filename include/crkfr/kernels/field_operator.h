// What a magnetic field adds to the cell-local operator of a plasma's gases.
//
// Its flux and its product are linear in a few symmetric terms of each pair. So those are summed along a line, and all
// else is done once for a node.
#pragma once

#include "crkfr/kernels/cell_metric.h"
#include "crkfr/kernels/prefetcher.h"
#include "crkfr/kernels/trace.h"
#include "crkfr/numerics/line_derivative.h"
#include "crkfr/numerics/line_pairs.h"

namespace crkfr {

/// For n nodes on a line.
template <class System, class Metric, int n>
class FieldOperator {
  static constexpr int dim = System::dim, size = System::n_variables, n_terms = System::n_magnetic_terms;
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, System::n_variables>;
  /// On a curved cell, the normal follows the terms.
  using Sum = Vec<Simd, n_terms + (Metric::curved ? dim : 0)>;
  using Pairs = LinePairs<n>;

 public:
  FieldOperator(const System &equations, const Element &reference)
      : system(equations),
        element(reference),
        matrix(element, HalvedMatrix::strong),
        totals(Metric::curved ? element.n_nodes : 0) {}

  /// The gases' rates must be there.
  void add(const Point *points, Metric metric, double weight, State *rate, const Traces &traces,
           Prefetcher &ahead) const {
    for_each_index<dim>([&](auto d) { along<d>(points, metric, weight, rate, traces, ahead); });
    if constexpr (Metric::curved) add_totals(points, metric, rate);
  }

 private:
  template <int d>
  CRKFR_KERNEL void along(const Point *points, Metric metric, double weight, State *rate, const Traces &traces,
                          Prefetcher &ahead) const {
    constexpr int step = power(n, d);
    // A copy, whose constants the compiler knows that no store can change.
    const System local = system;
    const auto factors = factors_along(Metric::curved ? Simd(-1.) : -metric.scale(d, 0));
    std::array<TraceNode<size> *, 2> ends = {traces[2 * d].template nodes<size>(),
                                             traces[2 * d + 1].template nodes<size>()};
    for (const int first : element.face_nodes[2 * d]) {
      ahead.fetch_portion();
      std::array<Sum, n> sums = sum_line<d>(local, points + first, metric.from(first), factors);
      for_each_index<n>([&](int p) {
        const int node = first + p * step;
        // A copy, which need not be loaded again after each store.
        Point a = points[node];
        if (p % (n - 1) == 0) {
          const Simd outwards(p == 0 ? -weight : weight);
          State &flux = ends[p / (n - 1)]++->flux;
          local.magnetic_flux(a, metric.template normal<d>(node),
                              [&](int v, const Simd &value) { flux[v] += outwards * value; });
        }
        if constexpr (Metric::curved)
          totals[node] = d == 0 ? sums[p] : totals[node] + sums[p];
        else
          local.magnetic_rate(a, sums[p], Axis<d>(), [&](int v, const Simd &value) {
            rate[node][v] = d == 0 && !is_of_gas(v) ? value : rate[node][v] + value;
          });
      });
    }
  }

  /// D times the scale, as the one or the other `sum_line` takes it.
  auto factors_along(const Simd &scale) const {
    if constexpr (System::has_nodal_terms && !Metric::curved)
      return LineDerivative<n>(matrix, scale);
    else
      return Vec<Simd, n * n>::from([&](int i) { return element.derivative.data()[i] * scale; });
  }

  /// With no work for a pair.
  template <int d>
  static std::array<Sum, n> sum_line(const System &local, const Point *line, Metric,
                                     const LineDerivative<n> &derivative) {
    constexpr int step = power(n, d);
    std::array<Sum, n> sums;
    for_each_index<n>([&](int p) { sums[p] = local.magnetic_terms(line[p * step], Axis<d>()); });
    for_each_index<n_terms>([&](int i) {
      derivative.apply(Vec<Simd, n>::from([&](int p) { return sums[p][i]; }),
                       [&](int p, const Simd &slope) { sums[p][i] = slope; });
    });
    return sums;
  }

  template <int d>
  static std::array<Sum, n> sum_line(const System &local, const Point *line, Metric metric,
                                     const Vec<Simd, n * n> &factors) {
    constexpr int step = power(n, d);
    const auto terms = [&](int p, int q, const auto &normal) {
      Sum all = resized<sizeof(Sum) / sizeof(Simd)>(local.magnetic_terms(line[p * step], line[q * step], normal));
      if constexpr (Metric::curved) all.set_part(n_terms, normal.components);
      return all;
    };
    std::array<Sum, n> sums;
    Pairs::for_each_node([&](int p) {
      // D_pp is zero but at the ends.
      sums[p] = p % (n - 1) == 0 ? factors[p * n + p] * terms(p, p, metric.template normal<d>(p * step))
                                 : Sum::from([](int) { return Simd(-0.); });
    });
    Pairs::loop_over_pairs([&](int, int p, int q) {
      const Sum pair = terms(p, q, metric.template pair_normal<d>(p * step, q * step));
      sums[p] += factors[p * n + q] * pair;
      sums[q] += factors[q * n + p] * pair;
    });
    return sums;
  }

  /// `magnetic_rate` leaves out what a uniform state gives, which acts along the sum of the normals. With
  /// the radius as a weight, that sum is not 0. Elsewhere it is rounding, which would add up in the totals.
  CRKFR_KERNEL void add_totals(const Point *points, Metric metric, State *rate) const {
    const System local = system;
    for (int node = 0; node < power(n, dim); ++node) {
      Point a = points[node];
      const Simd scale = metric.scale(0, node);
      const Normal<Simd, dim> half = {scale * totals[node].template part<dim>(n_terms)}, normal = half + half;
      State sum = local.product(EntropyConservative(), a, a, normal);
      const auto add_to_sum = [&](int v, const Simd &value) { sum[v] += value; };
      local.magnetic_flux(a, normal, add_to_sum);
      local.magnetic_rate(a, scale * totals[node].template part<n_terms>(0) - local.magnetic_terms(a, a, half), normal,
                          add_to_sum);
      for_each_index<size>([&](int v) { rate[node][v] = is_of_gas(v) ? rate[node][v] + sum[v] : sum[v]; });
    }
  }

  static constexpr bool is_of_gas(int v) {
    return (v >= System::first_of(0) && v < System::first_of(n_gases<System>)) || v >= size - System::n_tracers;
  }

  const System &system;
  const Element &element;
  HalvedMatrix matrix;
  /// Over the directions of a curved cell.
  mutable std::vector<Sum> totals;
};

}  // namespace crkfr
