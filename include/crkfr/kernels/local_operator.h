// The cell-local operator L(u)_p = − Σ_d (1/h_d) Σ_q 2 D_pq [f_S(u_p, u_q) + N(u_p, u_q)].
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/kernels/cell_metric.h"
#include "crkfr/kernels/prefetcher.h"
#include "crkfr/kernels/trace.h"

namespace crkfr {

/// For n nodes on a line. It sums the system's pointwise flux and product, pair by pair.
template <class System, class Flux, class Metric, int n>
class LocalOperator {
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, System::n_variables>;
  using Rate = Vec<Simd, n_evolved<System>>;
  using Node = TraceNode<System::n_variables>;
  /// Unrolling pays while few sums spill from the registers, of which AVX-512 has twice as many.
  static constexpr bool unrolls = n <= 5 && System::n_variables <= (sizeof(Simd) == 64 && !Metric::curved ? 15 : 6);

 public:
  LocalOperator(const System &equations, const Element &reference) : shared_system(equations), element(reference) {}

  /// Also adds weight · f to the traces' F.
  void apply(const Point *points, ConstNodes terms, double weight, State *rate, const Traces &traces,
             Prefetcher &ahead) const {
    for_each_index<System::dim>([&](auto d) { along<d>(points, Metric::of(terms), weight, rate, traces, ahead); });
  }

 private:
  template <int d>
  CRKFR_KERNEL void along(const Point *points, Metric metric, double weight, State *rate, const Traces &traces,
                          Prefetcher &ahead) const {
    // A copy, whose constants the compiler knows that no store can change.
    const System system = shared_system;
    constexpr int step = power(n, d), n_lines = power(n, System::dim - 1);
    const int *firsts = element.face_nodes[2 * d].data();
    const std::array<Node *, 2> ends = {traces[2 * d].nodes<System::n_variables>(),
                                        traces[2 * d + 1].nodes<System::n_variables>()};
    const std::array<Simd, 2> end_weights = {Simd(-weight), Simd(weight)};
    // −2 D_pq / h_d. A curved cell divides by J when all directions are summed.
    std::array<Simd, n * n> factors;
    const Simd scale = Metric::curved ? Simd(-2.) : -2. * metric.scale(d, 0);
    for (int i = 0; i < n * n; ++i) factors[i] = element.derivative.data()[i] * scale;

    for (int line = 0; line < n_lines; ++line) {
      ahead.fetch_portion();
      const int first = firsts[line];
      std::array<Rate, n> sums;
      repeat(0, n,
             [&](int p) { sums[p] = d == 0 ? Rate::zero() : resized<n_evolved<System>>(rate[first + p * step]); });

      // D_pp is zero but at the ends.
      const auto add_end = [&](int side, int p) {
        const Point &a = points[first + p * step];
        const auto normal = metric.template normal<d>(first + p * step);
        const Rate flux = system.flux(a, normal);
        ends[side][line].flux += end_weights[side] * flux;
        sums[p] += factors[p * n + p] * with_product(system, flux, a, a, normal);
      };

      add_end(0, 0);
      repeat(0, n, [&](auto p) {
        const int i = first + p * step;
        repeat(p + 1, n, [&](int q) {
          const int j = first + q * step;
          add_pair(system, points[i], points[j], metric.template pair_normal<d>(i, j), factors[p * n + q],
                   factors[q * n + p], sums[p], sums[q]);
        });
        if (p == n - 1) add_end(1, p);
        rate[i] = resized<System::n_variables>(Metric::curved && d == System::dim - 1 ? metric.scale(d, i) * sums[p]
                                                                                      : sums[p]);
      });
    }
  }

  /// Each pair is visited once, since f_S is symmetric.
  template <class N>
  static void add_pair(const System &system, const Point &a, const Point &b, const N &normal, const Simd &factor_a,
                       const Simd &factor_b, Rate &sum_a, Rate &sum_b) {
    const Rate flux = volume_flux<Flux>(system, a, b, normal);
    sum_a += factor_a * with_product(system, flux, a, b, normal);
    sum_b += factor_b * with_product(system, flux, b, a, normal);
  }

  template <class N>
  static Rate with_product([[maybe_unused]] const System &system, const Rate &flux, [[maybe_unused]] const Point &a,
                           [[maybe_unused]] const Point &b, [[maybe_unused]] const N &normal) {
    if constexpr (System::has_product)
      return flux + system.product(Flux(), a, b, normal);
    else
      return flux;
  }

  /// A loop over part of a line.
  template <class Body>
  static void repeat(int from, int to, const Body &body) {
    if constexpr (unrolls) {
      for_each_index<n>([&](auto i) {
        if (i >= from && i < to) body(i);
      });
    } else {
      CRKFR_NO_UNROLL for (int i = from; i < to; ++i) body(i);
    }
  }

  const System &shared_system;
  const Element &element;
};

}  // namespace crkfr
