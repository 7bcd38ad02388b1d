// A sum of products in each lane, in double precision whatever the lanes hold.
#pragma once

#include "crkfr/numerics/simd.h"

#include <array>
#include <numeric>

namespace crkfr {

class LaneSum {
 public:
  void add(const Simd &weight, const Simd &value) {
    CRKFR_UNROLL for (int l = 0; l < lanes; ++l) sums[l] += lane(weight, l) * lane(value, l);
  }
  double total() const { return std::accumulate(sums.begin(), sums.end(), 0.); }

 private:
  std::array<double, lanes> sums = {};
};

}  // namespace crkfr
