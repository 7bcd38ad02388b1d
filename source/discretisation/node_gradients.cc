#include "crkfr/discretisation/node_gradients.h"

namespace crkfr {
namespace {

/// Of differences, so that a uniform value has none.
template <int dim, int n>
CRKFR_KERNEL void differentiate(const Discretisation &space, int batch, ConstNodes values, Nodes gradients) {
  if constexpr (n <= max_degree)
    if (space.element.n > n) return differentiate<dim, n + 1>(space, batch, values, gradients);
  const int width = values.width();
  for (int node = 0; node < power(n, dim); ++node) {
    std::array<std::array<Simd, 3>, dim> across;
    for (int d = 0; d < dim; ++d) across[d] = space.batches.reference_gradient(batch, node, d);
    for (int v = 0; v < width; ++v) {
      Vec<Simd, dim> gradient = Vec<Simd, dim>::zero();
      for_each_index<dim>([&](auto d) {
        const int step = power(n, d), p = node / step % n;
        Simd slope(0.);
        CRKFR_UNROLL for (int q = 0; q < n; ++q) slope +=
            space.element.derivative.data()[p * n + q] * (values[node + (q - p) * step][v] - values[node][v]);
        for_each_index<dim>([&](int x) { gradient[x] += across[d][x] * slope; });
      });
      for_each_index<dim>([&](int x) { gradients[node][x * width + v] = gradient[x]; });
    }
  }
}

}  // namespace

void find_node_gradients(const Discretisation &space, int batch, ConstNodes values, Nodes gradients) {
  (space.element.dim == 2 ? differentiate<2, 2> : differentiate<3, 2>)(space, batch, values, gradients);
}

}  // namespace crkfr
