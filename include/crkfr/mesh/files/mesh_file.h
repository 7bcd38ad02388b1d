// The content of a Gmsh file, and the trees made from it.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/support/files.h"

namespace crkfr {

constexpr std::size_t max_mesh_bytes = std::size_t{2} << 30;

/// Nodes are numbered from 0, in the order of `nodes`.
struct MeshFile {
  struct Cell {
    long tag;    ///< its number in the file
    int order;   ///< it has (order + 1)^dim nodes, with the first direction running fastest
    long first;  ///< in `cell_nodes`
  };

  /// A line or quadrilateral in a physical group.
  struct NamedFace {
    std::array<int, 4> corners;  ///< sorted; in 2D the first two are −1
    int name;
  };

  /// A node on a periodic side, whose original lies `shifts[side]` before it.
  struct PeriodicNode {
    int side, node;
  };

  /// For sending it between processes.
  std::string to_bytes() const;
  static MeshFile from_bytes(const std::string &bytes);

  std::string path;
  int dim = 0;
  std::vector<Coordinates> nodes;
  std::vector<Cell> cells;
  std::vector<int> cell_nodes;
  std::vector<std::string> names;
  std::vector<NamedFace> named_faces;
  std::vector<Coordinates> shifts;
  std::vector<PeriodicNode> periodic_nodes;
};

/// Reads a file with Gmsh's library, on one rank. Collective.
MeshFile read_gmsh(const Path &path);

/// Does the reading, in the calling process, of a private copy of the file `path`.
MeshFile read_with_gmsh_library(const Path &copy, const std::string &path, bool groups_as_entities);

/// Turns and joins the cells. A face in several groups takes the one among `conditions`.
CoarseMesh unstructured_mesh(MeshFile file, const std::vector<std::string> &conditions);

}  // namespace crkfr
