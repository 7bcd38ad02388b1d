#include <gtest/gtest.h>

#include "crkfr/numerics/lane_gather.h"

#include <random>

namespace crkfr {
namespace {

TEST(LaneGather, TakesEachLaneFromItsSource) {
  constexpr int size = 3;
  SimdArray all(static_cast<std::size_t>(lanes) * size);
  for (int i = 0; i < lanes * size * lanes; ++i) lane(all[i / lanes], i % lanes) = static_cast<Real>(i);
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    std::array<int, lanes> source = {}, from = {};
    for (int l = 0; l < lanes; ++l) {
      source[l] = static_cast<int>(random() % (1 + seed % lanes));
      from[l] = static_cast<int>(random() % lanes);
    }
    const LaneGather gather([&](int l) { return source[l]; }, [&](int l) { return from[l]; });
    SimdArray result(size);
    gather.copy([&](int l) { return &all[source[l] * size]; }, size, result.data());
    for (int i = 0; i < size * lanes; ++i)
      EXPECT_EQ(lane(result[i / lanes], i % lanes), (source[i % lanes] * size + i / lanes) * lanes + from[i % lanes]);
  }
}

}  // namespace
}  // namespace crkfr
