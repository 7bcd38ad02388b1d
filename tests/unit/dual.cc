#include "crkfr/numerics/dual.h"

#include <gtest/gtest.h>

#include <array>

// Outside namespace crkfr, as a user's system may be, max, min and abs are Sacado's.
namespace {

using crkfr::Dual, crkfr::lane, crkfr::Simd;

/// x is -1 in the even lanes and 1 in the odd ones.
template <class Function>
void expect_by_sign(const Function &function, const std::array<double, 2> &values,
                    const std::array<double, 2> &slopes) {
  Simd x(0.);
  for (int l = 0; l < crkfr::lanes; ++l) lane(x, l) = l % 2 == 0 ? -1 : 1;
  const Dual result = function(crkfr::dual(x, Simd(1.)));
  for (int l = 0; l < crkfr::lanes; ++l) {
    EXPECT_EQ(lane(result.val(), l), values[l % 2]);
    EXPECT_EQ(lane(result.dx(0), l), slopes[l % 2]);
  }
}

TEST(Dual, EachLaneTakesItsOwnBranchOfAnExpression) {
  expect_by_sign([](const Dual &x) -> Dual { return max(2. * x, 3. * x); }, {-2, 3}, {2, 3});
  expect_by_sign([](const Dual &x) -> Dual { return min(2. * x, 3. * x); }, {-3, 2}, {3, 2});
  expect_by_sign([](const Dual &x) -> Dual { return abs(2. * x); }, {2, 2}, {-2, 2});
}

}  // namespace
