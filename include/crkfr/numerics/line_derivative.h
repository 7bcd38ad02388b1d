// The derivative along a line of n nodes.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/simd.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

/// The matrix is the negative of its mirror image, so it splits into two of half the size, which act
/// on the even and the odd part of a line.
struct HalvedMatrix {
  /// D_pq, or the weak derivative −w_q D_qp / w_p. They differ only in the sign of the corners.
  enum Form { strong, weak };

  HalvedMatrix(const Element &element, Form form) {
    Matrix matrix = element.derivative;
    for (const int end : {0, element.degree}) matrix(end, end) *= form == weak ? -1 : 1;
    for (int p = 0; 2 * p < element.n; ++p)
      for (int q = 0, mirrored = element.degree; q <= mirrored; ++q, --mirrored) {
        of_even[p][q] = q == mirrored ? matrix(p, q) : 0.5 * (matrix(p, q) + matrix(p, mirrored));
        of_odd[p][q] = 0.5 * (matrix(p, q) - matrix(p, mirrored));
      }
  }

  static constexpr int most = max_degree / 2 + 1;
  std::array<std::array<double, most>, most> of_even = {}, of_odd = {};
};

/// The matrix times a factor for each lane, in registers.
template <int n>
class LineDerivative {
  static constexpr int n_odd = n / 2, n_even = n - n_odd;

 public:
  LineDerivative(const HalvedMatrix &matrix, const Simd &scale) {
    for_each_index<n_odd>(
        [&](int p) { of_even[p] = Vec<Simd, n_even>::from([&](int q) { return matrix.of_even[p][q] * scale; }); });
    for_each_index<n_even>(
        [&](int p) { of_odd[p] = Vec<Simd, n_odd>::from([&](int q) { return matrix.of_odd[p][q] * scale; }); });
  }

  /// Calls `store(p, derivative)` for each node of the line whose values are `stride` apart.
  template <int stride, class Store>
  void apply(const Simd *line, const Store &store) const {
    apply(Vec<Simd, n>::from([&](int q) { return line[q * stride]; }), store);
  }

  template <class Store>
  void apply(const Vec<Simd, n> &values, const Store &store) const {
    const auto even =
        Vec<Simd, n_even>::from([&](int q) { return q == n_odd ? values[q] : values[q] + values[n - 1 - q]; });
    const auto odd = Vec<Simd, n_odd>::from([&](int q) { return values[q] - values[n - 1 - q]; });
    for_each_index<n_odd>([&](int p) {
      const Simd shared = dot(of_odd[p], odd), opposite = dot(of_even[p], even);
      store(p, shared + opposite);
      store(n - 1 - p, shared - opposite);
    });
    if constexpr (n % 2 == 1) store(n_odd, dot(of_odd[n_odd], odd));
  }

 private:
  std::array<Vec<Simd, n_even>, n_odd> of_even;
  std::array<Vec<Simd, n_odd>, n_even> of_odd;
};

}  // namespace crkfr
