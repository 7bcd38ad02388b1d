// The readers of the formats. They take the file's content, and its path for messages.
#pragma once

#include "crkfr/mesh_files/text_mesh.h"
#include "crkfr/support/subprocess.h"

#include <map>

namespace crkfr {

bool is_binary_gmsh(const std::string &bytes);
MeshFile read_gmsh(std::string bytes, const std::string &path);
MeshFile read_cgns(const std::string &bytes, const std::string &path);
MeshFile read_abaqus(const std::string &text, const std::string &path);
MeshFile read_ism(const std::string &text, const std::string &path);
MeshFile read_su2(const std::string &text, const std::string &path);
MeshFile read_ucd(const std::string &text, const std::string &path);

/// Bends and names the cells of an Abaqus file, from the lines after HOHQMesh's heading.
void read_hohqmesh_comments(TextLines lines, NumberedMesh &mesh);

/// Hands each bent edge or face to the cells that have it, but lack its nodes. All curved cells have this order.
void share_curves(MeshFile &file, int order);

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

/// Libraries trust the counts in a file, and a damaged one can crash them or have them fill the memory. So they
/// read in a process of their own. The job gets the paths of a private copy and of the file, and returns
/// `MeshFile::to_bytes`. If it fails, the error ends with `advice`.
MeshFile read_in_subprocess(Job job, const std::string &bytes, const std::string &path, const std::string &advice);

}  // namespace crkfr
