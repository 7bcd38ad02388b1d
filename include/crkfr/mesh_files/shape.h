// The shapes that a file's cells may have.
#pragma once

#include "crkfr/numerics/element.h"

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
  int n_nodes(int order) const;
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

}  // namespace crkfr
