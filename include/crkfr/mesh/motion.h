// A rotation followed by a shift, which takes one periodic side onto the other.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

/// Row by row.
using Rotation = std::array<Coordinates, 3>;
constexpr Rotation no_rotation = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

Rotation inverse(const Rotation &rotation);
/// Whether it keeps lengths, hands and, in 2D, the z axis.
bool is_rotation(const Rotation &matrix, int dim);

struct Motion {
  /// The one that takes each of some points to its image, if any does. It rests on the points that
  /// lie farthest apart. If a shift does within `tolerance`, it is that.
  static Motion between(const std::vector<Coordinates> &points, const std::vector<Coordinates> &images, int dim,
                        double tolerance);

  Vec<double, 3> operator()(const Vec<double, 3> &point) const;
  Motion inverse() const;
  /// The largest distance from a moved point to its image.
  double gap(const std::vector<Coordinates> &points, const std::vector<Coordinates> &images) const;

  Rotation rotation = no_rotation;
  Coordinates shift = {};
};

}  // namespace crkfr
