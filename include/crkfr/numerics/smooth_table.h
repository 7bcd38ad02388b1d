// A function of two coordinates from its values on a grid, with slopes that are continuous.
#pragma once

#include "crkfr/numerics/simd.h"

#include <algorithm>
#include <array>

namespace crkfr {

/// Hermite's bicubic pieces. Beyond the grid it goes on in straight lines, so that an iteration may stray there.
class SmoothTable {
 public:
  struct Value {
    Simd value;
    std::array<Simd, 2> slopes;
    /// 1 outside the grid, and else 0.
    Simd misses;
  };

  /// The second direction runs fastest. Without it, the function is one of the first coordinate alone.
  SmoothTable(std::vector<std::vector<double>> coordinates, const std::vector<double> &values);

  __attribute__((noinline, pure, flatten)) Value operator()(Simd x, Simd y) const {
    const Place along_x(axes[0], x), along_y(axes[1], y);
    // By corner in x and in y: the value, and the derivatives by x, by y and by both.
    std::array<std::array<std::array<Simd, 4>, 2>, 2> corners;
    for (int l = 0; l < lanes; ++l)
      for (int i = 0; i < 2; ++i)
        for (int j = 0; j < 2; ++j) {
          const Knot &knot = knots[(along_x.below[l] + i) * axes[1].size() + along_y.below[l] + j];
          CRKFR_UNROLL for (int m = 0; m < 4; ++m) lane(corners[i][j][m], l) = static_cast<Real>(knot[m]);
        }
    const auto in_y = [&](int i, int m) {
      return along_y.between(corners[i][0][m], corners[i][0][m + 2], corners[i][1][m], corners[i][1][m + 2]);
    };
    const std::array ends = {in_y(0, 0), in_y(0, 1), in_y(1, 0), in_y(1, 1)};
    const auto in_x = [&](int m) { return along_x.between(ends[0][m], ends[1][m], ends[2][m], ends[3][m]); };
    const auto [value, slope] = in_x(0);
    return {value, {slope, in_x(1)[0]}, select(along_x.is_inside & along_y.is_inside, Simd(0.), Simd(1.))};
  }

 private:
  using Knot = std::array<double, 4>;

  struct Place {
    Place(const std::vector<double> &axis, const Simd &x) {
      Simd start;
      for (int l = 0; l < lanes; ++l) {
        // A bisection without branches, which the processor could not foresee.
        std::size_t i = 0;
        for (std::size_t span = axis.size() - 1; span > 1; span -= span / 2)
          i += axis[i + span / 2] <= lane(x, l) ? span / 2 : 0;
        below[l] = i;
        lane(start, l) = static_cast<Real>(axis[i]);
        lane(width, l) = static_cast<Real>(axis[i + 1] - axis[i]);
      }
      per_width = 1. / width;
      share = min(max((x - start) * per_width, Simd(0.)), Simd(1.));
      beyond = x - start - share * width;
      is_inside = abs(beyond) < 1e-9 * width;
    }

    /// The value and the slope, from those at both ends.
    std::array<Simd, 2> between(const Simd &a, const Simd &slope_a, const Simd &b, const Simd &slope_b) const {
      const Simd chord = (b - a) * per_width, cubic = slope_a + slope_b - 2. * chord, square = chord - slope_a - cubic;
      const Simd slope = slope_a + share * (2. * square + 3. * share * cubic);
      return {a + share * width * (slope_a + share * (square + share * cubic)) + beyond * slope, slope};
    }

    std::array<std::size_t, lanes> below;
    Simd width, per_width, share, beyond;
    Mask is_inside;
  };

  std::vector<std::vector<double>> axes;
  std::vector<Knot> knots;
};

}  // namespace crkfr
