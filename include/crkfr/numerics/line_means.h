// The logarithmic means of density and temperature for all pairs of a line, as in logarithmic_mean.h.
//
// One mean is a long chain of dependent operations. Here each link is done for several pairs before the next, and
// one test serves the whole line.
#pragma once

#include "crkfr/numerics/line_pairs.h"
#include "crkfr/numerics/logarithmic_mean.h"
#include "crkfr/numerics/simd.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

template <int n>
class LineMeans : LinePairs<n> {
  using Pairs = LinePairs<n>;
  using ByPair = typename Pairs::ByPair;

 public:
  /// Returns whether all pairs are close enough for the series. Any `with_pressure(the pair's number, {ρ}/{1/θ})` gets
  /// that mean on the way.
  template <class... Action>
  bool by_series(const typename Pairs::ByNode &rho, const typename Pairs::ByNode &theta,
                 const Action &...with_pressure) {
    ByPair f2, g2;
    Simd widest(0.);
    Pairs::loop_over_pairs([&](int k, int p, int q) {
      const Simd rho_sum = rho[p] + rho[q], theta_sum = theta[p] + theta[q];
      const Simd inverse_product = 1. / (rho_sum * theta_sum), inverse_theta_sum = inverse_product * rho_sum;
      const Simd f = (rho[p] - rho[q]) * theta_sum * inverse_product, g = (theta[p] - theta[q]) * inverse_theta_sum;
      densities[k] = rho_sum;
      temperatures[k] = theta[p] * theta[q] * inverse_theta_sum;
      (with_pressure(k, rho_sum * temperatures[k]), ...);
      f2[k] = f * f;
      g2[k] = g * g;
      widest = max(widest, max(f2[k], g2[k]));
    });
    using namespace logarithmic;
    // In single precision, the short series hold up to the limit of the long ones.
    const Mask is_rough = widest > Simd(by_precision(short_limit, series_limit));
    if (is_single || !any(is_rough)) {
      multiply_by_series<n_short_terms>([](int term) { return Simd(short_f_over_atanh[term]); }, f2, densities);
      multiply_by_series<n_short_terms>([](int term) { return Simd(short_atanh_over_f[term]); }, g2, temperatures);
      return !any(is_rough);
    }
    // A smooth lane keeps its short series, so that not even its rounding depends on the other lanes.
    const auto by_lane = [&](const Series &rough, const Series &smooth) {
      return [&](int term) { return select(is_rough, Simd(rough[term]), Simd(smooth[term])); };
    };
    multiply_by_series<std::tuple_size_v<Series>>(by_lane(f_over_atanh, short_f_over_atanh), f2, densities);
    multiply_by_series<std::tuple_size_v<Series>>(by_lane(atanh_over_f, short_atanh_over_f), g2, temperatures);
    return !any(widest > Simd(series_limit));
  }

  /// Takes logarithms for the pairs that need them. The nodes' values are `stride` apart.
  __attribute__((noinline, flatten)) void mend(const Simd *rho, const Simd *theta, int stride) {
    using logarithmic::atanh_of_pair;
    for (int p = 0, k = 0; p < n; ++p)
      for (int q = p + 1; q < n; ++q, ++k) {
        const int a = p * stride, b = q * stride;
        if (const Mask far = are_far(rho[a], rho[b]); any(far))
          densities[k] = select(far, (rho[a] - rho[b]) / atanh_of_pair(rho[a], rho[b]), densities[k]);
        if (const Mask far = are_far(theta[a], theta[b]); any(far))
          temperatures[k] = select(far, theta[a] * theta[b] * atanh_of_pair(theta[a], theta[b]) / (theta[a] - theta[b]),
                                   temperatures[k]);
      }
  }

  /// 2 ρ^ln, and 1/(2 (1/θ)^ln).
  ByPair densities, temperatures;

 private:
  /// Horner's rule, for as many pairs at a time as fit in the registers.
  template <int n_terms, class Coefficient>
  static void multiply_by_series(const Coefficient &coefficient, const ByPair &z, ByPair &values) {
    constexpr int group = n <= 4 ? Pairs::n_pairs : n <= 6 ? 5 : 7;
    const auto for_group = [&](int first) {
      std::array<Simd, group> x, sums;
      for_each_index<group>([&](int i) { x[i] = in_register(z[first + i]); });
      for_each_index<group>([&](int i) { sums[i] = coefficient(n_terms - 1); });
      for_each_index<n_terms - 1>([&](int step) {
        const Simd next = in_register(coefficient(n_terms - 2 - step));
        for_each_index<group>([&](int i) { sums[i] = sums[i] * x[i] + next; });
      });
      for_each_index<group>([&](int i) { values[first + i] *= sums[i]; });
    };
    CRKFR_NO_UNROLL for (int first = 0; first < Pairs::n_pairs; first += group) for_group(first);
  }

  /// A little beyond the series' limit, so that rounding makes no pair far on a line that would pass the test alone.
  static Mask are_far(const Simd &a, const Simd &b) { return abs(a - b) > 0.20001 * (a + b); }
};

}  // namespace crkfr
