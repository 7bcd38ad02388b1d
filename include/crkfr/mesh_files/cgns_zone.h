// The zones of a CGNS file: blocks, or lists of elements.
#pragma once

#include "crkfr/mesh_files/cgns_tree.h"
#include "crkfr/mesh_files/outline.h"
#include "crkfr/mesh_files/points.h"

#include <map>

namespace crkfr {

/// A zone, whose nodes and cells are added to a mesh.
class CgnsZone {
 public:
  /// A vertex, or the corners of a face, as nodes of the mesh.
  using Item = std::vector<int>;
  using Index = std::array<long, 3>;

  CgnsZone(const CgnsNode &zone, MeshFile &mesh_file);

  /// Without conditions, as for SU2, the sections of faces are the boundaries.
  bool has_conditions() const { return node.find("ZoneBC") && !node.at("ZoneBC").all("BC_t").empty(); }
  void name_boundaries(const CgnsNode &base);
  /// Those that a list or range gives at a grid location. An element that is no face gives an empty one.
  std::vector<Item> items(const CgnsNode &set, const std::string &location) const;
  int vertex(const Index &index, const CgnsNode &user) const;
  /// The indices of a list or range, with the first direction running fastest.
  std::vector<Index> indices(const CgnsNode &set) const;

  const CgnsNode &node;
  /// 1 if the zone is unstructured.
  int index_dim = 1;
  std::optional<Outline> outline;
  /// Those in its sections, by their numbers.
  std::map<long, Item> faces;

 private:
  void read_points();
  void read_block();
  void read_section(const CgnsNode &section);
  /// Of a block, the face across a direction whose first corner has this index.
  Item block_face(Index index, int direction, const CgnsNode &user) const;
  int direction_of_faces(const CgnsNode &set, const std::string &location) const;

  MeshFile &file;
  int first_node;
  Index size = {1, 1, 1};
  std::vector<std::pair<long, long>> element_ranges;
};

/// A connection that is not periodic.
struct CgnsSeam {
  const CgnsZone *zone, *donor;
  /// Those of `zone` that it covers.
  std::vector<MeshFile::FaceKey> faces;
  /// A list of vertices may hold the corners of a face that it does not mean.
  bool is_list_of_vertices;
};

/// Joins the zones that touch without a seam or a name, and marks the thin walls whose corners are all joined.
void settle_contacts(const std::vector<CgnsZone> &zones, const std::vector<CgnsSeam> &seams, Twins &twins,
                     MeshFile &file);

/// Joins the zones where they meet, and links those that are periodic.
void join_zones(std::vector<CgnsZone> &zones, MeshFile &file);

}  // namespace crkfr
