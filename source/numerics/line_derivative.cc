#include "crkfr/numerics/line_derivative.h"

namespace crkfr {
namespace {

template <int n>
class HalvedMatrix {
  static constexpr int n_odd = n / 2, n_even = n - n_odd;

 public:
  HalvedMatrix(const Matrix &matrix, const Simd &scale) {
    for_each_index<n_even>([&](int p) {
      for_each_index<n_odd>([&](int q) {
        if (p < n_odd) of_even[p][q] = 0.5 * (matrix(p, q) + matrix(p, n - 1 - q)) * scale;
        of_odd[p][q] = 0.5 * (matrix(p, q) - matrix(p, n - 1 - q)) * scale;
      });
      if (n % 2 == 1 && p < n_odd) of_even[p][n_even - 1] = matrix(p, n_odd) * scale;
    });
  }

  /// Calls `store(p, derivative)` for each node of the line whose values are `stride` apart.
  template <class Store>
  void apply(const Simd *line, int stride, const Store &store) const {
    const auto even = Vec<Simd, n_even>::from(
        [&](int q) { return q == n_odd ? line[q * stride] : line[q * stride] + line[(n - 1 - q) * stride]; });
    const auto odd = Vec<Simd, n_odd>::from([&](int q) { return line[q * stride] - line[(n - 1 - q) * stride]; });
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

/// Calls `store(node, column, derivative)` for all of a batch.
template <int n, class Store>
CRKFR_KERNEL void differentiate(const Element &element, const Matrix &matrix, int d, ConstNodes values,
                                const Simd &scale, Store store) {
  if constexpr (n <= max_degree)
    if (element.n > n) return differentiate<n + 1>(element, matrix, d, values, scale, store);
  const HalvedMatrix<n> halved(matrix, scale);
  const int step = power(n, d), width = values.width();
  for (const int first : element.face_nodes[2 * d])
    for (int v = 0; v < width; ++v)
      halved.apply(values[first] + v, step * width,
                   [&](int p, const Simd &slope) { store(first + p * step, v, slope); });
}

}  // namespace

/// The two forms differ only in the sign of the corners.
LineDerivative::LineDerivative(const Element &reference, Form form) : element(reference), matrix(element.derivative) {
  for (const int end : {0, element.degree}) matrix(end, end) *= form == weak ? -1 : 1;
}

void LineDerivative::set(int d, ConstNodes values, const Simd &scale, Nodes result) const {
  differentiate<2>(element, matrix, d, values, scale,
                   [to = result.data(), width = values.width()](int node, int v, const Simd &slope) {
                     to[node * width + v] = slope;
                   });
}

void LineDerivative::add(int d, ConstNodes values, const Simd &scale, Nodes result) const {
  differentiate<2>(element, matrix, d, values, scale,
                   [to = result.data(), width = values.width()](int node, int v, const Simd &slope) {
                     to[node * width + v] += slope;
                   });
}

void LineDerivative::finish(int d, ConstNodes values, const Simd &scale, ConstNodes earlier,
                            const DerivativeTargets &targets) const {
  const auto with = [&](auto has_factors, auto has_weighted) {
    differentiate<2>(element, matrix, d, values, scale,
                     [=, weight = Simd(targets.weight), factors = targets.factors, total = targets.total,
                      weighted = targets.weighted_total.data(), before = earlier.data(),
                      width = values.width()](int node, int v, const Simd &slope) {
                       Simd sum = before[node * width + v] + slope;
                       if constexpr (has_factors) sum *= *factors[node];
                       total[node][v] += sum;
                       if constexpr (has_weighted) weighted[total[node] - total[0] + v] += weight * sum;
                     });
  };
  const auto with_factors = [&](auto has_factors) {
    if (targets.weighted_total.empty())
      with(has_factors, std::false_type());
    else
      with(has_factors, std::true_type());
  };
  if (targets.factors.empty())
    with_factors(std::false_type());
  else
    with_factors(std::true_type());
}

}  // namespace crkfr
