// The content of a mesh file, in any format, and the trees made from it.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/mesh_files/shape.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/files.h"

namespace crkfr {

constexpr std::size_t max_mesh_bytes = std::size_t{2} << 30;
constexpr double max_coordinate = 1e90;

/// The name of deal.II's default boundary, which also takes the faces that have no name.
constexpr const char *default_boundary = "0";

/// How surely a face belongs under a name. It takes the surest one that has a condition.
enum class Claim {
  firm,
  /// It may be there by chance, as when a node set holds its corners. That is no error on an inner face.
  weak,
  /// The name is likely not meant for a boundary. Without a condition, it counts as none.
  last_resort
};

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
    Claim claim;
    /// If two cells share these corners, with a thin wall between them: the one whose side is meant.
    int cell = -1;
  };
  /// A node on a periodic side, which `motions[side]` gives from its original.
  struct PeriodicNode {
    int side, node;
  };

  static FaceKey face_key(const std::vector<int> &corners);
  /// The nodes at some of a cell's corners, which are numbered as in its shape.
  std::vector<int> corner_nodes(const Cell &cell, const std::vector<int> &corners) const;
  std::vector<int> corner_nodes(const Cell &cell) const;
  /// Of a quadrilateral or hexahedron. Bit d of `number` is its side in direction d.
  int corner(const Cell &cell, int number) const {
    return cell_nodes[cell.first + place_of_corner(number, cell.order)];
  }
  void add_cell(long tag, const NodeOrder &order, const std::vector<int> &listed);
  /// Makes room for the nodes of a curved cell, unless it has that.
  void raise_order(Cell &cell, int order);
  void add_named_face(const std::vector<int> &corners, const std::string &name, Claim claim = Claim::firm);
  void add_periodic_side(const Motion &motion, const std::vector<int> &copies);
  void scale(double factor);

  /// An error, which starts by naming the file.
  Failure error(const std::string &cause) const { return error_in(path, cause); }
  static Failure error_in(const std::string &file, const std::string &cause) {
    return bad_input("In the mesh '" + file + "', " + cause);
  }

  /// For sending it between processes.
  std::string to_bytes() const;
  static MeshFile from_bytes(const std::string &bytes);

  std::string path;
  int dim = 0;
  /// How far apart its precision may have left two points that are meant to be one.
  double noise = 0;
  /// Whether it turns about the x axis, by its own word or the case's.
  bool is_axisymmetric = false;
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

/// Completes the curved cells of which a file gives only the edges, or only some faces.
void add_missing_nodes(MeshFile &file);

/// Lets the cells' axes point as deal.II's reader of UCD files does. These directions are part of the checkpoint
/// format. Cells that deal.II cannot turn stay as they are.
void turn_cells_as_deal(MeshFile &file);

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
