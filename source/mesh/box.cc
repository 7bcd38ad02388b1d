#include "crkfr/mesh/box.h"

#include "crkfr/support/failure.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

using Index = std::array<int, 3>;

Index unravel(int number, const Index &extents) {
  return {number % extents[0], number / extents[0] % extents[1], number / extents[0] / extents[1]};
}

int ravel(const Index &index, const Index &extents) {
  return index[0] + extents[0] * (index[1] + extents[1] * index[2]);
}

void add_trees(const Box &box, const Index &trees, CoarseMesh &mesh) {
  Index grid = trees;
  for (int d = 0; d < box.dim; ++d) ++grid[d];
  // deal.II needs the vertices for their connections alone.
  for (int v = 0; v < grid[0] * grid[1] * grid[2]; ++v) {
    const Index index = unravel(v, grid);
    mesh.vertices.push_back({double(index[0]), double(index[1]), double(index[2])});
  }
  for (int tree = 0; tree < trees[0] * trees[1] * trees[2]; ++tree) {
    const Index at = unravel(tree, trees);
    auto &corners = mesh.corners.emplace_back();
    for (int c = 0; c < 1 << box.dim; ++c)
      corners[c] = ravel({at[0] + (c & 1), at[1] + (c >> 1 & 1), at[2] + (c >> 2)}, grid);
  }
}

void link_trees(const Box &box, const Index &trees, CoarseMesh &mesh) {
  mesh.links.resize(mesh.corners.size());
  for (int face = 0; face < 2 * box.dim; ++face) {
    const int d = direction_of(face), boundary = static_cast<int>(mesh.boundary_names.size());
    if (!box.periodic[d]) mesh.boundary_names.emplace_back(box_sides[face]);
    for (int tree = 0; tree < mesh.n_trees(); ++tree) {
      Index next = unravel(tree, trees);
      next[d] += face % 2 == 0 ? -1 : 1;
      const bool outside = next[d] < 0 || next[d] == trees[d];
      next[d] = (next[d] + trees[d]) % trees[d];
      mesh.links[tree][face] =
          outside && !box.periodic[d] ? TreeLink{-1, 0, 0, boundary} : TreeLink{ravel(next, trees), face ^ 1};
    }
  }
}

void place_points(const Box &box, const Index &trees, const CellKey &cell, const std::vector<double> &line,
                  Coordinates *points) {
  const Index tree = unravel(cell.tree, trees);
  const int n = static_cast<int>(line.size()), count = power(n, box.dim);
  std::fill_n(points, count, Coordinates{});
  for (int d = 0; d < box.dim; ++d) {
    const double per_tree = std::ldexp(1., cell.level), start = tree[d] * per_tree + cell.position[d];
    const int stride = power(n, d);
    for (int p = 0; p < n; ++p) {
      const double x = box.lower[d] + (box.upper[d] - box.lower[d]) * ((start + line[p]) / (trees[d] * per_tree));
      for (int first = p * stride; first < count; first += n * stride)
        for (int i = first; i < first + stride; ++i) points[i][d] = x;
    }
  }
  if (box.mapping) std::transform(points, points + count, points, box.mapping);
}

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
void turn_periodic_sides(const Box &box, int d, CoarseMesh &mesh) {
  std::vector<Coordinates> lower = sample_points(box), upper = lower;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    lower[i][d] = box.lower[d];
    upper[i][d] = box.upper[d];
    lower[i] = box.mapping(lower[i]);
    upper[i] = box.mapping(upper[i]);
  }
  const double tolerance = 1e-10 * mesh.scale;
  const Motion motion = Motion::between(lower, upper, box.dim, tolerance);
  if (const double gap = motion.gap(lower, upper); gap > tolerance)
    throw bad_input(
        fmt::format("{}: the box is periodic in {}, but its mapped sides do not match: the largest gap is {:.3g}. One "
                    "must be a shifted or turned copy of the other.",
                    box.mapping_origin, "xyz"[d], gap));
  const auto place = [&](int tree) { return mesh.vertices[mesh.corners[tree][0]][d]; };
  for (int tree = 0; tree < mesh.n_trees(); ++tree) {
    TreeLink &down = mesh.links[tree][2 * d], &up = mesh.links[tree][2 * d + 1];
    if (place(down.tree) >= place(tree)) down.turn = mesh.add_turn(inverse(motion.rotation));
    if (place(up.tree) <= place(tree)) up.turn = mesh.add_turn(motion.rotation);
  }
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
  Index trees = {1, 1, 1};
  Coordinates widths = {};
  for (int d = 0; d < box.dim; ++d) {
    trees[d] = static_cast<int>(box.cells[d] >> mesh.base_level);
    widths[d] = (box.upper[d] - box.lower[d]) / static_cast<double>(box.cells[d]);
  }
  add_trees(box, trees, mesh);
  link_trees(box, trees, mesh);

  mesh.scale = largest_coordinate(box);
  if (!box.mapping) mesh.cartesian_widths = widths;
  for (int d = 0; d < box.dim; ++d)
    if (box.mapping && box.periodic[d]) turn_periodic_sides(box, d, mesh);
  mesh.place = [box, trees](const CellKey &cell, const std::vector<double> &line, Coordinates *points) {
    place_points(box, trees, cell, line, points);
  };
  mesh.describe_tangle = [origin = box.mapping_origin](int, const std::string &point) {
    return origin + ": the mapping folds or mirrors the cell at " + point +
           ". Its Jacobian must be positive: deform the box less, or use more cells.";
  };
  return mesh;
}

}  // namespace crkfr
