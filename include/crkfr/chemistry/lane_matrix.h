// A small dense matrix in each lane, and its factors.
#pragma once

#include "crkfr/numerics/simd.h"

namespace crkfr {

class LaneMatrix {
 public:
  explicit LaneMatrix(int size)
      : n(size), stride(block * ((n + block - 1) / block)), entries(static_cast<std::size_t>(n) * stride, Simd(0.)) {}

  Simd *operator[](int row) { return &entries[static_cast<std::size_t>(row) * stride]; }
  const Simd *operator[](int row) const { return &entries[static_cast<std::size_t>(row) * stride]; }
  void clear() { std::fill(entries.begin(), entries.end(), Simd(0.)); }

  /// In place. The lanes cannot swap their rows, so it takes no pivots, and returns where all of those are positive.
  Mask factorise();
  /// With the factors, and in place.
  void solve(Simd *values) const;

 private:
  /// So many columns share the loads of a row's multipliers.
  static constexpr int block = 4;

  int n, stride;
  SimdArray entries;
};

}  // namespace crkfr
