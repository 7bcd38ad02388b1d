#include "crkfr/mesh/box_trees.h"

#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

using Index = BoxTrees::Index;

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

}  // namespace

int BoxTrees::place_on_curve(int tree) const {
  const Index at = unravel(tree, grid);
  Block block = {grid};
  while (block.size() > 1) block.halve([&](int d, int middle, int) { return at[d] >= middle; });
  return block.first;
}

std::vector<int> BoxTrees::along_curve(int first, int end) const {
  std::vector<int> trees;
  for (int place = first; place < end; ++place) {
    Block block = {grid};
    while (block.size() > 1) block.halve([&](int, int, int n_lower) { return place - block.first >= n_lower; });
    trees.push_back(ravel(block.corner, grid));
  }
  return trees;
}

/// deal.II needs the vertices for their connections alone, so they are the grid's indices.
TreeCorners BoxTrees::corners(int tree) const {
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

TreeLink BoxTrees::link(int tree, int face) const {
  const int d = direction_of(face);
  Index next = unravel(tree, grid);
  next[d] += face % 2 == 0 ? -1 : 1;
  if (next[d] >= 0 && next[d] < grid[d]) return {ravel(next, grid), face ^ 1};
  if (!box.periodic[d]) return {-1, 0, 0, boundaries[face]};
  next[d] = next[d] < 0 ? grid[d] - 1 : 0;
  return {ravel(next, grid), face ^ 1, 0, -1, turns[face]};
}

void BoxTrees::place(const CellKey &cell, const std::vector<double> &line, Coordinates *points) const {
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

std::string BoxTrees::describe_tangle(int, const std::string &point) const {
  return box.mapping_origin + ": the mapping folds or mirrors the cell at " + point +
         ". Its Jacobian must be positive: deform the box less, or use more cells.";
}

}  // namespace crkfr
