#include "crkfr/mesh/thin_radius.h"

namespace crkfr {

Simd radial_inverse_width(const Batches &batches, int batch, int node) {
  return abs(batches.reference_gradient(batch, node, 0)[1]) + abs(batches.reference_gradient(batch, node, 1)[1]);
}

Simd excess_inverse_width(const Batches &batches, const Element &element, int batch) {
  const double factor = 2 * element.line.weights[0];
  const ConstNodes metric = batches.metric(batch);
  Simd excess(0.);
  // It is asked for in each step, so it reads the terms Ja⁰_y, Ja¹_y and 1/J itself.
  for (int node = 0; node < element.n_nodes; ++node)
    excess = max(excess, factor * abs(batches.per_radius(batch, node)) -
                             (abs(metric[node][1]) + abs(metric[node][3])) * metric[node][4]);
  return excess;
}

Simd narrowing(const Batches &batches, const Element &element, int batch) {
  const Simd excess = excess_inverse_width(batches, element, batch);
  return any(excess > Simd(0.)) ? 1. + excess / (batches.inverse_widths(batch) - excess) : Simd(1.);
}

}  // namespace crkfr
