// The shapes that a file's cells may have, and the orders in which formats list their nodes.
#pragma once

#include "crkfr/numerics/element.h"

#include <string>

namespace crkfr {

struct Shape {
  enum Kind { triangle, quadrilateral, tetrahedron, prism, hexahedron };
  using Index = std::array<int, 3>;

  static const Shape &of(Kind kind);
  /// Null for a shape that is not among them, such as a pyramid.
  static const Shape *find(int dim, int n_corners);

  bool is_tensor_product() const { return simplex_dim == 1; }
  int n_corners() const { return static_cast<int>(corners.size()); }

  // A cell of order p has its nodes on a grid of (p + 1)^dim places, of which a simplex fills a part.
  Index grid_index(int place, int order) const;
  int corner_place(int corner, int order) const;
  bool has_node(int place, int order) const;
  /// The Lagrange polynomial of the node at a place, at a point of [0, 1]^dim.
  double lagrange(int place, int order, const Coordinates &point) const;

  Kind kind;
  const char *name;
  int dim;
  /// The first so many directions form a simplex.
  int simplex_dim;
  /// In the order that Gmsh and Abaqus share.
  std::vector<Index> corners;
  /// The corners of each face, in Abaqus' order of the faces.
  std::vector<std::vector<int>> faces;
};

struct NodeOrder {
  /// The corners come first, and then the nodes inside each of `parts`. These are words: the corners of an edge or
  /// face, as in "01" or "0154", or "v" for the volume. Nodes run along an edge, spiral into a face, and fill
  /// the volume layer by layer, which is the rule of CGNS. Order 2 has at most one in each, so it fits any format.
  explicit NodeOrder(const Shape &cell_shape, int cell_order = 1, const std::string &parts = "");

  const Shape *shape;
  int order;
  /// Of each node, in the cell's grid. An element may list only the first few.
  std::vector<int> places;
};

/// In the grid of a quadrilateral or hexahedron. Bit d of `number` is the corner's side in direction d.
constexpr int place_of_corner(int number, int order) {
  return order * ((number & 1) + (order + 1) * ((number >> 1 & 1) + (order + 1) * (number >> 2)));
}

}  // namespace crkfr
