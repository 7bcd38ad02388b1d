// The logarithmic means of density and temperature for all pairs of a line, as in logarithmic_mean.h.
//
// One mean is a long chain of dependent operations. Here each link is done for several pairs before the next, and
// one test serves the whole line.
#pragma once

#include "crkfr/numerics/line_pairs.h"
#include "crkfr/numerics/logarithmic_mean.h"

namespace crkfr {

template <int n>
class LineMeans : LinePairs<n> {
  using Pairs = LinePairs<n>;
  using ByPair = typename Pairs::ByPair;

 public:
  /// Returns whether all pairs are close enough for the series.
  bool by_series(const typename Pairs::ByNode &rho, const typename Pairs::ByNode &theta) {
    ByPair f2, g2;
    Simd widest(0.);
    Pairs::for_each_pair([&](int k, int p, int q) {
      const Simd rho_sum = rho[p] + rho[q], theta_sum = theta[p] + theta[q];
      const Simd inverse_product = 1. / (rho_sum * theta_sum), inverse_theta_sum = inverse_product * rho_sum;
      const Simd f = (rho[p] - rho[q]) * theta_sum * inverse_product, g = (theta[p] - theta[q]) * inverse_theta_sum;
      densities[k] = rho_sum;
      temperatures[k] = theta[p] * theta[q] * inverse_theta_sum;
      f2[k] = f * f;
      g2[k] = g * g;
      widest = k == 0 ? max(f2[k], g2[k]) : max(widest, max(f2[k], g2[k]));
    });
    multiply_by_series(logarithmic::f_over_atanh, f2, densities);
    multiply_by_series(logarithmic::atanh_over_f, g2, temperatures);
    return !any(widest > Simd(logarithmic::series_limit));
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
          temperatures[k] = select(far, theta[a] * theta[b] * atanh_of_pair(theta[a], theta[b]) / (theta[a] - theta[b]), temperatures[k]);
      }
  }

  /// 2 ρ^ln, and 1/(2 (1/θ)^ln).
  ByPair densities, temperatures;

 private:
  /// Horner's rule, for as many pairs at a time as fit in the registers.
  static void multiply_by_series(const logarithmic::Series &c, const ByPair &z, ByPair &values) {
    constexpr int n_groups = (Pairs::n_pairs + 6) / 7, group = (Pairs::n_pairs + n_groups - 1) / n_groups;
    CRKFR_UNROLL for (int first = 0; first < Pairs::n_pairs; first += group) {
      const auto in_group = [&](const auto &action) {
        CRKFR_UNROLL for (int i = 0; i < group; ++i) {
          if (first + i < Pairs::n_pairs) action(i, first + i);
        }
      };
      std::array<Simd, group> x, sums;
      in_group([&](int i, int k) {
        x[i] = in_register(z[k]);
        sums[i] = Simd(c[logarithmic::n_terms - 1]);
      });
      CRKFR_UNROLL for (int term = logarithmic::n_terms - 2; term >= 0; --term) {
        const Simd coefficient = in_register(Simd(c[term]));
        in_group([&](int i, int) { sums[i] = sums[i] * x[i] + coefficient; });
      }
      in_group([&](int i, int k) { values[k] *= sums[i]; });
    }
  }

  /// A little beyond the series' limit, so that rounding makes no pair far on a line that would pass the test alone.
  static Mask are_far(const Simd &a, const Simd &b) { return abs(a - b) > 0.20001 * (a + b); }
};

}  // namespace crkfr
