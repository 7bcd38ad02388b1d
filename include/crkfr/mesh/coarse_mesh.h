// The trees from which the cells grow: how they are joined and where they lie. Every rank has all.
#pragma once

#include "crkfr/mesh/cell_key.h"
#include "crkfr/mesh/motion.h"

#include <functional>
#include <optional>
#include <string>

namespace crkfr {

/// What lies across a face of a tree. Periodic and rotated neighbours are ordinary entries.
struct TreeLink {
  int tree = -1;  ///< negative at a boundary
  int face = 0, orientation = 0;
  int boundary = -1;
  /// The index of the rotation that takes the neighbour's vectors to this side.
  int turn = 0;
};

struct CoarseMesh {
  /// The cell of the same size across a face, unless that is a boundary.
  std::optional<CellKey> neighbour(const CellKey &cell, int face) const;
  /// The tree's link if the face lies on the tree's, else the plain one inside the tree.
  TreeLink link(const CellKey &cell, int face) const;

  /// Whether a key from outside names one of the user's cells or a part of one.
  bool has(const CellKey &cell) const;

  /// Returns its index among the `turns`.
  int add_turn(const Rotation &rotation);
  int n_trees() const { return static_cast<int>(links.size()); }

  int dim = 2;
  /// The level of the user's cells. A box is a few trees, halved until it has the cells asked for.
  int base_level = 0;
  /// The vertices of a box are the indices of its grid of trees.
  bool is_box = false;
  /// Whether it is a box one cell wide, for a 1D problem.
  bool is_strip = false;
  std::vector<Coordinates> vertices;
  /// The vertices of each tree. Bit d of a corner's number is its side in direction d.
  std::vector<std::array<int, 8>> corners;
  std::vector<std::array<TreeLink, max_faces>> links;
  std::vector<std::string> boundary_names;
  /// The first turns nothing.
  std::vector<Rotation> turns = {no_rotation};

  /// The size of the largest coordinate, which sets the size of a rounding error.
  double scale = 1;
  /// On a Cartesian mesh, the widths of the user's cells.
  std::optional<Coordinates> cartesian_widths;
  /// Gives the places of a cell's tensor grid of reference points.
  std::function<void(const CellKey &, const std::vector<double> &, Coordinates *)> place;
  /// Says, for a message, that a tree is tangled near a point, and what to do.
  std::function<std::string(int tree, const std::string &point)> describe_tangle;
};

/// "(x, y)", for messages.
std::string to_text(const Coordinates &point, int dim);

}  // namespace crkfr
