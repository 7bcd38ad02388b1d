// A CGNS file as the tree that its standard defines.
#pragma once

#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

struct CgnsNode {
  /// The children with this label, as in "Zone_t".
  std::vector<const CgnsNode *> all(const std::string &wanted) const;
  /// The child with this name, or null.
  const CgnsNode *find(const std::string &wanted) const;
  /// The same, but throws if it is missing.
  const CgnsNode &at(const std::string &wanted) const;
  /// The text of the child with this name.
  std::string text_of(const std::string &child, const std::string &fallback) const;
  /// Its integers, of which it must have at least so many.
  const std::vector<long> &at_least(std::size_t count) const;
  Failure error(const std::string &cause) const { return MeshFile::error_in(file, "the node '" + path + "' " + cause); }

  std::string file, path, name, label;
  /// Its data is one of these.
  std::string text;
  std::vector<long> integers;
  std::vector<double> reals;
  std::vector<CgnsNode> children;
};

/// Whether a node with this label and its children are needed. Throws if it may change the mesh and is not read.
bool is_needed(const CgnsNode &node, const CgnsNode &parent);
/// Whether a name is the usual one of a node that is not needed, as 'FlowSolution#2' is.
bool is_name_of_unneeded(const std::string &name);
/// Reads the needed nodes of a private copy, in the calling process.
CgnsNode read_with_cgns_library(const Path &copy, const std::string &path);

}  // namespace crkfr
