// The logarithmic mean q^ln = (a − b)/(ln a − ln b) of the entropy-conservative fluxes.
//
// With f = (a − b)/(a + b) it equals {q} f / atanh f (Ismail and Roe, 2009). Neighbouring nodes
// seldom differ by half, and up to there a polynomial in f² is exact to rounding. So most pairs
// take no logarithm at all.
#pragma once

#include "crkfr/numerics/simd.h"

#include <array>

namespace crkfr {

namespace logarithmic {

/// The series hold up to this f², where a/b = 1.5.
constexpr double series_limit = 0.04;

// The Taylor series in f², with the tail folded in by interpolation at the Chebyshev points of
// [0, series_limit]. Their errors are below 6e-17.
using Series = std::array<double, 8>;
constexpr Series atanh_over_f = {1.0,
                                 0.33333333333333465,
                                 0.19999999999672824,
                                 0.14285714416339865,
                                 0.11111091590340633,
                                 0.09092294301902219,
                                 0.07642116328550316,
                                 0.07556840446765599};
constexpr Series f_over_atanh = {1.0,
                                 -0.3333333333333336,
                                 -0.08888888888826975,
                                 -0.04656084680806403,
                                 -0.030193966576096017,
                                 -0.02179942697298044,
                                 -0.01669245596536174,
                                 -0.015191452169578741};

/// Smooth flow needs fewer terms. These hold up to a/b = 1.1, with errors below 4e-17.
constexpr double short_limit = 0.0025;
constexpr int n_short_terms = 5;
constexpr Series short_atanh_over_f = {1.0, 0.3333333333329847, 0.2000000011153246, 0.1428558943070386,
                                       0.1116812517662053};
constexpr Series short_f_over_atanh = {1.0, -0.33333333333324977, -0.08888888915618379, -0.04656054732439104,
                                       -0.030330660955603647};

/// Even and odd terms apart, which halves the chain of dependent operations.
template <class T>
T evaluate(const Series &c, const T &z) {
  const T z2 = z * z;
  const T even = c[0] + z2 * (c[2] + z2 * (c[4] + z2 * c[6]));
  const T odd = c[1] + z2 * (c[3] + z2 * (c[5] + z2 * c[7]));
  return even + z * odd;
}

/// atanh f = ½ ln(a/b). Out of line, to keep the rare case out of the kernels' way.
template <class T>
__attribute__((noinline, flatten)) T atanh_of_pair(T a, T b) {
  return 0.5 * log(a / b);
}

}  // namespace logarithmic

/// The means that an ideal gas needs of two quantities, which share one division.
template <class T>
struct LogarithmicMeans {
  T first;                  ///< first^ln
  T inverse_second;         ///< 1 / second^ln
  T inverse_sum_of_second;  ///< 1 / (second_a + second_b)
};

template <class T>
LogarithmicMeans<T> logarithmic_means(const T &first_a, const T &first_b, const T &second_a, const T &second_b) {
  using namespace logarithmic;
  const T first_sum = first_a + first_b, second_sum = second_a + second_b;
  const T inverse_product = 1. / (first_sum * second_sum);
  const T inverse_second_sum = inverse_product * first_sum;
  const T f = (first_a - first_b) * second_sum * inverse_product;
  const T g = (second_a - second_b) * inverse_second_sum;
  const T f2 = f * f, g2 = g * g, limit(series_limit);
  T first_factor = evaluate(f_over_atanh, f2), second_factor = evaluate(atanh_over_f, g2);
  if (__builtin_expect(any(max(f2, g2) > limit), 0)) {
    if (any(f2 > limit)) first_factor = select(f2 > limit, f / atanh_of_pair(first_a, first_b), first_factor);
    if (any(g2 > limit)) second_factor = select(g2 > limit, atanh_of_pair(second_a, second_b) / g, second_factor);
  }
  return {0.5 * first_sum * first_factor, (inverse_second_sum + inverse_second_sum) * second_factor,
          inverse_second_sum};
}

template <class T>
T logarithmic_mean(const T &a, const T &b) {
  return logarithmic_means(a, b, T(0.5), T(0.5)).first;
}

}  // namespace crkfr
