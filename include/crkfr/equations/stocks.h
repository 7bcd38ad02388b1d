// A stock is an amount that may run out but not go below 0: a species, a phase, or a tracer's room to one of its
// bounds. Two things keep it so. No face takes more of it in a step than its share of what the cell holds, so that the
// mean stays in bounds. And then the nodes are scaled towards that mean (Zhang and Shu, 2010).
#pragma once

#include "crkfr/numerics/nodes.h"

namespace crkfr {

/// The largest fluxes of each stock out of a cell and into it, at a node of a face.
template <int n>
struct Rations {
  /// What to add to an outward flux. A ration that is not a number sets no limit.
  Simd correction(int stock, const Simd &flux) const { return max(-entering[stock], min(leaving[stock], flux)) - flux; }

  /// Makes room for the flux of a whole that consists of some stocks, since that must pass as it is.
  void allow(const Simd &whole, int first, int count) {
    widen(leaving, whole, first, count);
    widen(entering, -whole, first, count);
  }

  Vec<Simd, n> leaving, entering;

 private:
  static void widen(Vec<Simd, n> &rations, const Simd &whole, int first, int count) {
    Simd sum = rations[first];
    for (int i = first + 1; i < first + count; ++i) sum += rations[i];
    const Mask is_short = (whole > sum) & (sum > Simd(0.));
    if (__builtin_expect(!any(is_short), 1)) return;
    for (int i = first; i < first + count; ++i) rations[i] *= select(is_short, whole / sum, Simd(1.));
  }
};

/// Rounding alone may take a share of a whole this far out of its bounds.
constexpr double slack_of_shares = by_precision(1e-14, 1e-6);

/// 1 − θ: how much of the way from the mean to the least value lies below the floor.
inline Simd share_below(const Simd &floor, const Simd &least, const Simd &mean) {
  return select(least < floor, select(mean > floor, (floor - least) / (mean - least), Simd(1.)), Simd(0.));
}

/// The weights add up to 1.
template <int size>
Vec<Simd, size> mean_state(ConstNodes u, const SimdArray &weights) {
  Vec<Simd, size> sum = Vec<Simd, size>::zero();
  for (int node = 0; node < u.n_nodes(); ++node) sum += weights[node] * u.vector<size>(node);
  return sum;
}

/// The least of `value(state)` over the nodes.
template <int size, class Value>
Simd least_over(ConstNodes u, const Value &value) {
  Simd least = value(u.vector<size>(0));
  for (int node = 1; node < u.n_nodes(); ++node) least = min(least, value(u.vector<size>(node)));
  return least;
}

}  // namespace crkfr
