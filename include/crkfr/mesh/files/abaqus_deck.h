// What an Abaqus input file says of its mesh, by the file's own numbers and names.
#pragma once

#include "crkfr/mesh/files/mesh_file.h"

#include <map>

namespace crkfr {

struct AbaqusDeck {
  /// Throws bad input, with the errors of `file`.
  AbaqusDeck(const std::string &text, const MeshFile &file);

  struct Element {
    int dim;
    std::vector<long> corners;
    bool has_more_nodes;
  };
  struct Set {
    std::string name;
    std::vector<long> members;
    /// Whether it is only the label of a block of nodes or elements, which programs make up.
    bool is_block = true;
  };
  /// By their folded names.
  using Sets = std::map<std::string, Set>;
  /// A line of a `*SURFACE`.
  struct Side {
    std::string surface;
    std::vector<long> elements;
    /// From 1, or 0 if the line names no face.
    int face;
  };

  std::map<long, Coordinates> nodes;
  std::map<long, Element> elements;
  Sets node_sets, element_sets;
  std::vector<Side> sides;
  /// The comments after HOHQMesh's heading, which hold its curves and names.
  std::vector<std::string> hohqmesh_lines;
};

}  // namespace crkfr
