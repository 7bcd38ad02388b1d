// The content of a mesh file, in any format, and the trees made from it.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/mesh/files/shape.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/files.h"

namespace crkfr {

constexpr std::size_t max_mesh_bytes = std::size_t{2} << 30;

/// The name of deal.II's default boundary, which also takes the faces that have no name.
constexpr const char *default_boundary = "0";

/// Nodes are numbered from 0, in the order of `nodes`.
struct MeshFile {
  /// A face's corners, sorted, with −1 in front for those that it lacks.
  using FaceKey = std::array<int, 4>;

  struct Cell {
    long tag;    ///< its number in the file
    long first;  ///< in `cell_nodes`
    /// It has (order + 1)^dim places, with the first direction running fastest. Those without a node hold −1.
    int order;
    Shape::Kind shape;
  };
  struct NamedFace {
    FaceKey corners;
    int name;
    /// Whether the face may be under this name by chance, as when a node set holds its corners. Such
    /// a name yields to others, and is no error on an inner face.
    int is_weak;
  };
  /// A node on a periodic side, which `motions[side]` gives from its original.
  struct PeriodicNode {
    int side, node;
  };

  static FaceKey face_key(const std::vector<int> &corners);
  /// The nodes at some of a cell's corners, which are numbered as in its shape.
  std::vector<int> corner_nodes(const Cell &cell, const std::vector<int> &corners) const;
  /// Takes the nodes in the order of the shape's corners.
  void add_straight_cell(long tag, const Shape &shape, const std::vector<int> &corners);
  void add_named_face(const std::vector<int> &corners, const std::string &name, bool is_weak = false);

  /// An error, which starts by naming the file.
  Failure error(const std::string &cause) const { return error_in(path, cause); }
  static Failure error_in(const std::string &file, const std::string &cause) {
    return bad_input("In the mesh '" + file + "', " + cause);
  }

  /// For sending it between processes.
  std::string to_bytes() const;
  static MeshFile from_bytes(const std::string &bytes);

  std::string path;
  /// What the reader had to leave out, if anything.
  std::string warning;
  int dim = 0;
  std::vector<Coordinates> nodes;
  std::vector<Cell> cells;
  std::vector<int> cell_nodes;
  std::vector<std::string> names;
  std::vector<NamedFace> named_faces;
  std::vector<Motion> motions;
  std::vector<PeriodicNode> periodic_nodes;
};

/// Tells the format from the content.
MeshFile read_mesh_file(const Path &path);

/// Splits each cell into a quadrilateral or hexahedron per corner, along its curved geometry.
MeshFile split_cells(const MeshFile &file);

/// Two boundaries that the parameter file joins.
struct PeriodicPair {
  std::string name, partner;
  /// The start of a message about them.
  std::string where;
};

/// What the parameter file says of the boundaries.
struct BoundaryNames {
  std::vector<std::string> with_condition;
  std::vector<PeriodicPair> periodic;
};

/// Turns and joins the cells, which must be quadrilaterals or hexahedra. A face in several groups
/// takes the one that has a condition. Collective: the root brings the file, and each rank gets its share.
CoarseMesh unstructured_mesh(MeshFile file, const BoundaryNames &boundaries);

}  // namespace crkfr
