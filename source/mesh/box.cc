#include "crkfr/mesh/box.h"

#include "crkfr/mesh/box_trees.h"
#include "crkfr/support/failure.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

/// A grid of points in the box that follows no pattern of the cells.
std::vector<Coordinates> sample_points(const Box &box) {
  const std::vector<double> line = gauss_lobatto(9).points;
  std::vector<Coordinates> points(power(9, box.dim));
  for (int i = 0; i < static_cast<int>(points.size()); ++i)
    for (int d = 0; d < box.dim; ++d)
      points[i][d] = box.lower[d] + (box.upper[d] - box.lower[d]) * line[i / power(9, d) % 9];
  return points;
}

double largest_coordinate(const Box &box) {
  double largest = 0;
  for (const Coordinates &point : sample_points(box))
    for (const double x : box.mapping ? box.mapping(point) : point) largest = std::max(largest, std::abs(x));
  return largest;
}

/// Fluxes pass through a periodic face unstretched, so the mapped sides must differ by a rigid motion.
Rotation turn_between_sides(const Box &box, int d, double scale) {
  std::vector<Coordinates> lower = sample_points(box), upper = lower;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    lower[i][d] = box.lower[d];
    upper[i][d] = box.upper[d];
    lower[i] = box.mapping(lower[i]);
    upper[i] = box.mapping(upper[i]);
  }
  const double tolerance = 1e-10 * scale;
  const Motion motion = Motion::between(lower, upper, box.dim, tolerance);
  if (const double gap = motion.gap(lower, upper); gap > tolerance)
    throw bad_input(
        fmt::format("{}: the box is periodic in {}, but its mapped sides do not match: the largest gap is {:.3g}. One "
                    "must be a shifted or turned copy of the other.",
                    box.mapping_origin, "xyz"[d], gap));
  return motion.rotation;
}

}  // namespace

void Box::make_strip() {
  is_strip = true;
  dim = 2;
  lower[1] = 0;
  upper[1] = (upper[0] - lower[0]) / static_cast<double>(cells[0]);
  cells[1] = 1;
  periodic[1] = true;
}

Box Box::halved() const {
  Box finer = *this;
  for (int d = 0; d < dim; ++d) finer.cells[d] *= 2;
  if (is_strip) finer.make_strip();
  return finer;
}

int Box::base_level() const {
  long bits = 0;
  for (int d = 0; d < dim; ++d) bits |= cells[d];
  return __builtin_ctzl(bits);
}

CoarseMesh box_mesh(const Box &box) {
  CoarseMesh mesh;
  mesh.dim = box.dim;
  mesh.is_box = true;
  mesh.is_strip = box.is_strip;
  mesh.base_level = box.base_level();
  Coordinates widths = {};
  for (int d = 0; d < box.dim; ++d) {
    mesh.grid[d] = static_cast<int>(box.cells[d] >> mesh.base_level);
    widths[d] = (box.upper[d] - box.lower[d]) / static_cast<double>(box.cells[d]);
  }
  mesh.scale = largest_coordinate(box);
  if (!box.mapping) mesh.cartesian_widths = widths;

  const auto trees = std::make_shared<BoxTrees>(box, mesh.grid);
  for (int face = 0; face < 2 * box.dim; ++face) {
    const int d = direction_of(face);
    trees->boundaries[face] = box.periodic[d] ? -1 : static_cast<int>(mesh.boundary_names.size());
    if (!box.periodic[d]) mesh.boundary_names.emplace_back(box_sides[face]);
    if (!box.periodic[d] || !box.mapping) continue;
    const Rotation upwards = turn_between_sides(box, d, mesh.scale);
    trees->turns[face] = mesh.add_turn(face % 2 == 0 ? inverse(upwards) : upwards);
  }
  mesh.trees = trees;
  return mesh;
}

}  // namespace crkfr
