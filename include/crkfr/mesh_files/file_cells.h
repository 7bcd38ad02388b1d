// The cells of a mesh file as grids of nodes, which can be turned and joined.
#pragma once

#include "crkfr/mesh_files/points.h"

namespace crkfr {

using TreeLinks = std::vector<std::array<TreeLink, max_faces>>;

class FileCells {
 public:
  /// A face's corners. In 2D the last two are −1.
  using Corners = std::array<int, 4>;

  explicit FileCells(MeshFile mesh_file);

  int size() const { return static_cast<int>(file.cells.size()); }
  int n_faces() const { return 2 * file.dim; }
  int corner(int cell, int number) const { return file.corner(file.cells[cell], number); }
  /// The nodes of a face, with its first coordinate running fastest.
  std::vector<int> face_nodes(int cell, int face) const;
  /// The same for n equidistant points a side, whatever the cell's order.
  std::vector<Coordinates> face_points(int cell, int face, int n) const;
  /// The largest distance between a face, once it is moved, and the one that it is linked to.
  double gap(int cell, int face, const TreeLink &link, const Motion &motion = {}) const;
  Corners face_corners(int cell, int face) const;
  Vector face_centre(int cell, int face) const;
  /// At a corner, about the derivatives of the cell's map, with any signs. In 2D the last is the unit vector along z.
  std::array<Vector, 3> tangents(int cell, int number) const;

  /// Mirrors the cells that are inside out, and throws on those that are tangled.
  void make_right_handed();
  /// Links the faces that share their corners.
  TreeLinks link_inner_faces() const;
  /// Unlinks those that have a thin wall between them.
  void cut_thin_walls(TreeLinks &links) const;
  /// Gives linked faces the same nodes between their corners too, and throws if they bend differently.
  void weld_curved_faces(const TreeLinks &links);
  /// Turns the cells of a 2D mesh until neighbours agree on the direction of each edge, as deal.II needs.
  void align_edges(const TreeLinks &links);
  /// The orientation under which the corners of two faces match, or −1.
  int find_orientation(const std::function<bool(int, int)> &corners_match) const;

  Failure error(const std::string &cause) const { return file.error(cause); }
  /// "element 12 at (0.5, 1)"
  std::string describe_face(int cell, int face) const;

  MeshFile file;
  double scale = 0;

 private:
  /// The new direction d is the old `from[d]`, reversed if `reversed[d]`.
  void reorient(int cell, const std::array<int, 3> &from, const std::array<bool, 3> &reversed);
  double corner_jacobian(int cell, int number) const;
  void flatten();
};

/// Takes the whole mesh from the root, and null from the other ranks. Collective.
std::shared_ptr<Trees> spread_trees(const FileCells *cells, const TreeLinks &links, int dim, const std::string &path);

/// Says that an element is tangled near a point, and what to do.
Failure tangle_error(const std::string &path, long tag, const std::string &point);

/// Whether a face's two coordinates and its outward normal are right-handed.
constexpr bool is_right_handed(int face) { return (face % 2 == 1) != (direction_of(face) == 1); }

/// Whether two cells lie on opposite sides of the faces that they share in this orientation.
bool are_opposite(int face, int other_face, int orientation);

}  // namespace crkfr
