// What an Abaqus input file says of its mesh, by the file's own numbers and names.
#pragma once

#include "crkfr/mesh_files/abaqus_keywords.h"

namespace crkfr {

struct AbaqusDeck {
  /// Gives the nodes to `mesh`. Throws bad input.
  AbaqusDeck(const std::string &text, NumberedMesh &mesh);

  struct Element {
    const AbaqusType *type;
    std::vector<long> nodes;
  };
  struct Set {
    std::string name;
    std::vector<long> members;
    /// Whether it is only the label of a block of nodes or elements, which programs make up.
    bool is_block = true;
    /// Whether its part has ended, so that the assembly may use its name for another set.
    bool is_closed = false;
  };
  /// By their folded names.
  using Sets = std::map<std::string, Set>;
  /// A line of a `*SURFACE`.
  struct Side {
    std::string surface;
    /// A set's name or an element's number, and then the face's label, which may be empty.
    std::string owner, face;
    std::vector<long> elements = {};
  };

  std::map<long, Element> elements;
  Sets node_sets, element_sets;
  std::vector<Side> sides;
  /// At the heading of HOHQMesh's comments, which hold its curves and names.
  std::optional<TextLines> hohqmesh;
};

}  // namespace crkfr
