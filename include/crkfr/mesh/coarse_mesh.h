// The user's mesh: its trees, and what every rank knows of the whole.
#pragma once

#include "crkfr/mesh/motion.h"
#include "crkfr/mesh/trees.h"

#include <functional>
#include <memory>
#include <optional>

namespace crkfr {

struct CoarseMesh {
  /// The cell of the same size across a face, unless that is a boundary.
  std::optional<CellKey> neighbour(const CellKey &cell, int face) const;
  /// The tree's link if the face lies on the tree's, else the plain one inside the tree.
  TreeLink link(const CellKey &cell, int face) const;

  /// Whether a key from outside names one of the user's cells or a part of one.
  bool has(const CellKey &cell) const;

  /// Returns its index among the `turns`.
  int add_turn(const Rotation &rotation);
  int n_trees() const { return trees->size(); }
  /// Gives the places of a cell's tensor grid of reference points.
  void place(const CellKey &cell, const std::vector<double> &line, Coordinates *points) const {
    trees->place(cell, line, points);
  }

  int dim = 2;
  /// The level of the user's cells. A box is a few trees, halved until it has the cells asked for.
  int base_level = 0;
  bool is_box = false;
  /// Of a box, the trees in each direction. They are numbered with the first running fastest.
  std::array<int, 3> grid = {1, 1, 1};
  /// Whether it is a box one cell wide, for a 1D problem.
  bool is_strip = false;
  /// Whether it turns about the x axis, with y as the radius. It then counts as curved.
  bool is_axisymmetric = false;
  std::shared_ptr<Trees> trees;
  std::vector<std::string> boundary_names;
  /// The first turns nothing.
  std::vector<Rotation> turns = {no_rotation};
  /// What takes each periodic side onto its partner.
  std::vector<Motion> periods;

  /// The size of the largest coordinate, which sets the size of a rounding error.
  double scale = 1;
  /// On a Cartesian mesh, the widths of the user's cells.
  std::optional<Coordinates> cartesian_widths;
};

/// The index in a grid of the item with this number. The first direction runs fastest.
inline std::array<int, 3> unravel(int number, const std::array<int, 3> &extents) {
  return {number % extents[0], number / extents[0] % extents[1], number / extents[0] / extents[1]};
}

/// "(x, y)", for messages.
std::string to_text(const Coordinates &point, int dim);

}  // namespace crkfr
