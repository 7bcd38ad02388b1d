#include "crkfr/mesh/box.h"

#include "crkfr/support/failure.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

using Index = std::array<int, 3>;

int ravel(const Index &index, const Index &extents) {
  return index[0] + extents[0] * (index[1] + extents[1] * index[2]);
}

/// The curve passes through one half of a block and then the other, cut across its longest side.
struct Block {
  int size() const { return extents[0] * extents[1] * extents[2]; }

  /// Becomes its upper half if `is_in_upper(direction, where that half starts, the lower half's size)`,
  /// and else its lower one.
  template <class Choice>
  void halve(const Choice &is_in_upper) {
    int d = 2;
    for (const int other : {1, 0})
      if (extents[other] > extents[d]) d = other;
    const int half = extents[d] / 2, n_lower = size() / extents[d] * half;
    if (is_in_upper(d, corner[d] + half, n_lower)) {
      corner[d] += half;
      extents[d] -= half;
      first += n_lower;
    } else {
      extents[d] = half;
    }
  }

  Index extents, corner = {};
  int first = 0;  ///< its place on the curve
};

/// The trees of a box, of which nothing is stored.
class BoxTrees final : public Trees {
 public:
  BoxTrees(Box given, const Index &extents) : box(std::move(given)), grid(extents) {}

  int size() const override { return grid[0] * grid[1] * grid[2]; }

  int place_on_curve(int tree) const override {
    const Index at = unravel(tree, grid);
    Block block = {grid};
    while (block.size() > 1) block.halve([&](int d, int middle, int) { return at[d] >= middle; });
    return block.first;
  }

  std::vector<int> along_curve(int first, int end) const override {
    std::vector<int> trees;
    for (int place = first; place < end; ++place) {
      Block block = {grid};
      while (block.size() > 1) block.halve([&](int, int, int n_lower) { return place - block.first >= n_lower; });
      trees.push_back(ravel(block.corner, grid));
    }
    return trees;
  }

  /// deal.II needs the vertices for their connections alone, so they are the grid's indices.
  TreeCorners corners(int tree) const override {
    const Index at = unravel(tree, grid);
    TreeCorners result = {tree, {}, {}};
    for (int c = 0; c < 1 << box.dim; ++c)
      for (int d = box.dim - 1; d >= 0; --d) {
        const int index = at[d] + (c >> d & 1);
        result.vertices[c] = result.vertices[c] * (grid[d] + 1L) + index;
        result.places[c][d] = index;
      }
    return result;
  }

  TreeLink link(int tree, int face) const override {
    const int d = direction_of(face);
    Index next = unravel(tree, grid);
    next[d] += face % 2 == 0 ? -1 : 1;
    if (next[d] >= 0 && next[d] < grid[d]) return {ravel(next, grid), face ^ 1};
    if (!box.periodic[d]) return {-1, 0, 0, boundaries[face]};
    next[d] = next[d] < 0 ? grid[d] - 1 : 0;
    return {ravel(next, grid), face ^ 1, 0, -1, turns[face]};
  }

  void place(const CellKey &cell, const std::vector<double> &line, Coordinates *points) const override {
    const Index tree = unravel(cell.tree, grid);
    const int n = static_cast<int>(line.size()), count = power(n, box.dim);
    std::fill_n(points, count, Coordinates{});
    for (int d = 0; d < box.dim; ++d) {
      const double per_tree = std::ldexp(1., cell.level), start = tree[d] * per_tree + cell.position[d];
      const int stride = power(n, d);
      for (int p = 0; p < n; ++p) {
        const double x = box.lower[d] + (box.upper[d] - box.lower[d]) * ((start + line[p]) / (grid[d] * per_tree));
        for (int first = p * stride; first < count; first += n * stride)
          for (int i = first; i < first + stride; ++i) points[i][d] = x;
      }
    }
    if (box.mapping) std::transform(points, points + count, points, box.mapping);
  }

  std::string describe_tangle(int, const std::string &point) const override {
    return box.mapping_origin + ": the mapping folds or mirrors the cell at " + point +
           ". Its Jacobian must be positive: deform the box less, or use more cells.";
  }

  /// By side of the box: its boundary, or −1 if it is periodic, and then its turn.
  std::array<int, max_faces> boundaries = {}, turns = {};

 private:
  Box box;
  Index grid;
};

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
Motion motion_between_sides(const Box &box, int d, double scale) {
  std::vector<Coordinates> lower = sample_points(box), upper = lower;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    lower[i][d] = box.lower[d];
    upper[i][d] = box.upper[d];
    if (!box.mapping) continue;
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
  return motion;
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
    if (!box.periodic[d]) continue;
    if (face % 2 == 0) mesh.periods.push_back(motion_between_sides(box, d, mesh.scale));
    const Rotation &upwards = mesh.periods.back().rotation;
    trees->turns[face] = mesh.add_turn(face % 2 == 0 ? inverse(upwards) : upwards);
  }
  mesh.trees = trees;
  return mesh;
}

}  // namespace crkfr
