// The readers of the formats. They take the file's content, and its path for messages.
#pragma once

#include "crkfr/mesh/files/mesh_file.h"
#include "crkfr/support/subprocess.h"

#include <map>

namespace crkfr {

bool is_binary_gmsh(const std::string &bytes);
MeshFile read_gmsh(std::string bytes, const std::string &path);

MeshFile read_abaqus(const std::string &text, const std::string &path);

bool is_ucd(const std::string &text);
MeshFile read_ucd(const std::string &text, const std::string &path);

/// How one of Gmsh's entities is a copy of another.
struct GmshLink {
  int original = 0;
  /// A 4 × 4 matrix, row by row, or nothing.
  std::vector<double> affine;
  /// The numbers of pairs of nodes.
  std::vector<std::size_t> copies, originals;
};

/// What Gmsh's library is told of a file.
struct GmshInput {
  Path copy;  ///< private, and without the names
  std::string path;
  /// By dimension and group.
  std::map<std::pair<int, int>, std::string> names;
  /// By dimension and entity, in format 2.2.
  std::map<std::pair<int, int>, GmshLink> links;
  bool groups_as_entities = false;
};
/// Reads in the calling process.
MeshFile read_with_gmsh_library(const GmshInput &input);

/// Libraries trust the counts in a file, and a damaged one can crash them or have them fill the
/// memory. So they read in a process of their own. Returns none if that fails.
std::optional<MeshFile> read_in_subprocess(const std::function<MeshFile()> &read, std::size_t file_size);

}  // namespace crkfr
