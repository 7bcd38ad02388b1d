#include "crkfr/chemistry/lane_matrix.h"

#include "crkfr/numerics/vec.h"

namespace crkfr {

/// Doolittle's order, row by row. The diagonal is left with the inverses of the pivots.
CRKFR_KERNEL Mask LaneMatrix::factorise() {
  Mask is_positive = all_lanes();
  for (int i = 0; i < n; ++i) {
    Simd *row = (*this)[i];
    for (int first = 0; first < n; first += block) {
      Vec<Simd, block> sums = *as_vectors<block>(row + first);
      const auto eliminate = [&](int k) { return row[k] * *as_vectors<block>((*this)[k] + first); };
      for (int k = 0, end = std::min(i, first); k < end; ++k) sums -= eliminate(k);
      for_each_index<block>([&](auto j) {
        if (first + j >= i) return;
        const Simd *above = (*this)[first + j] + first;
        sums[j] *= above[j];
        for_each_index<block - 1 - j>([&](int m) { sums[j + 1 + m] -= sums[j] * above[j + 1 + m]; });
      });
      *as_vectors<block>(row + first) = sums;
    }
    is_positive = is_positive & (row[i] > Simd(0.));
    row[i] = 1. / row[i];
  }
  return is_positive;
}

/// Two sums at a time, since one would wait for each of its additions.
CRKFR_KERNEL void LaneMatrix::solve(Simd *values) const {
  const auto reduced = [&](int i, int from, int count, int step) {
    const Simd *row = (*this)[i];
    Simd even = values[i], odd(0.);
    for (; count > 1; count -= 2, from += 2 * step) {
      even -= row[from] * values[from];
      odd -= row[from + step] * values[from + step];
    }
    return count == 1 ? even + odd - row[from] * values[from] : even + odd;
  };
  for (int i = 1; i < n; ++i) values[i] = reduced(i, 0, i, 1);
  for (int i = n - 1; i >= 0; --i) values[i] = (*this)[i][i] * reduced(i, n - 1, n - 1 - i, -1);
}

}  // namespace crkfr
