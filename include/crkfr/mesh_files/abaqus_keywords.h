// The keyword lines of an Abaqus file, and the types of its elements.
#pragma once

#include "crkfr/mesh_files/text_mesh.h"

#include <map>

namespace crkfr {

/// Names are in lower case and without blanks, and parameters are written out.
struct AbaqusKeyword {
  AbaqusKeyword() = default;
  /// Throws on a keyword or parameter that may change the mesh and is not read. Within an analysis step, few can.
  AbaqusKeyword(const std::string &text, bool is_in_step, const TextLines &lines);

  bool has(const std::string &parameter) const { return parameters.count(parameter) > 0; }
  std::string operator[](const std::string &parameter) const { return has(parameter) ? parameters.at(parameter) : ""; }

  std::string name;
  std::map<std::string, std::string> parameters;
};

/// In lower case and without blanks.
std::string abaqus_word(const std::string &text);
/// Without quotes.
std::string abaqus_name(const std::string &text);

struct AbaqusType {
  /// Null if it is not known.
  static const AbaqusType *find(const std::string &name);
  /// Gmsh writes its prisms of order 2 in its own way, under the name of the straight one. Else it is this type.
  const AbaqusType *with_more_nodes() const;

  int dim, n_nodes;
  /// None for a line.
  std::optional<NodeOrder> order;
};

}  // namespace crkfr
