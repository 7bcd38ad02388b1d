#include "crkfr/limiters/blending.h"

#include "crkfr/numerics/vec.h"

namespace crkfr {
namespace {

template <int n>
CRKFR_KERNEL void transform_to_modes(const Element &element, Simd *values) {
  if constexpr (n <= max_degree)
    if (element.n > n) return transform_to_modes<n + 1>(element, values);
  const double *matrix = element.to_modes.data();
  for (int d = 0, step = 1; d < element.dim; ++d, step *= n)
    for (const int first : element.face_nodes[2 * d]) {
      Vec<Simd, n> line;
      CRKFR_UNROLL for (int p = 0; p < n; ++p) line[p] = values[first + p * step];
      CRKFR_UNROLL for (int mode = 0; mode < n; ++mode) {
        Simd sum = matrix[mode * n] * line[0];
        CRKFR_UNROLL for (int p = 1; p < n; ++p) sum += matrix[mode * n + p] * line[p];
        values[first + mode * step] = sum;
      }
    }
}

}  // namespace

ModalEnergy::ByOrder ModalEnergy::operator()(Simd *values) const {
  transform_to_modes<2>(element, values);
  ByOrder energy;
  for (int order = 0; order <= element.degree; ++order) {
    Simd sum(0.);
    for (const int mode : element.modes_of_order[order]) sum += values[mode] * values[mode];
    energy[order] = sum;
  }
  return energy;
}

BlendingIndicator::BlendingIndicator(const Element &reference, bool is_keen)
    : modal_energy(reference),
      degree(reference.degree),
      threshold(0.5 * std::pow(10., -1.8 * std::pow(reference.n, 0.25))),
      top_weight(is_keen && degree > 2 ? 10 : 1) {}

Simd BlendingIndicator::excess(Simd *values) const {
  const ModalEnergy::ByOrder energy = modal_energy(values);
  Simd below_top(0.);
  for (int order = 0; order < degree; ++order) below_top += energy[order];
  Simd share = top_weight * energy[degree] / (below_top + energy[degree]);
  if (degree > 2) share = max(share, energy[degree - 1] / below_top);
  // A quantity that is 0 throughout has no share.
  return select(share > Simd(0.), (1 / threshold) * share, Simd(0.));
}

Simd gentle_blending_at(const Simd &excess) {
  // It is halfway where the other is.
  constexpr double first = 0.3, range = 10;
  if (!any(excess > Simd(first))) return Simd(0.);
  const Simd way = min(log(max(excess * (1 / first), Simd(1.))) * (1 / std::log(range)), Simd(1.));
  return way * way * (3. - 2. * way);
}

Simd blending_at(const Simd &excess) {
  if (!any(excess > Simd(least_excess))) return Simd(0.);
  const Simd alpha = 1. / (1. + exp(-std::log(9999.) * (excess - 1.)));
  return select(alpha > Simd(0.999), Simd(1.), select(alpha >= Simd(0.001), alpha, Simd(0.)));
}

}  // namespace crkfr
