// The faces of a file's cells that have no neighbour yet, by their place and by their names.
#pragma once

#include "crkfr/mesh_files/file_cells.h"

#include <map>

namespace crkfr {

struct CellFace {
  int cell, number;
};

inline double distance(const FileCells::Vector &a, const FileCells::Vector &b) { return std::sqrt(dot(a - b, a - b)); }

class OpenFaces {
 public:
  OpenFaces(const FileCells &file_cells, const TreeLinks &links);

  /// Points closer than this count as one, near a face.
  double tolerance(CellFace face) const;
  /// Another face than `face` that has this centre.
  std::optional<CellFace> find(const FileCells::Vector &centre, CellFace face) const;

  /// The names of any face, in the file's order.
  std::vector<std::string> names(CellFace face, Claim claim) const;
  /// Letter case does not count.
  std::vector<CellFace> named(const std::string &name) const;

  /// Sorted along a direction that no mesh line is likely to follow.
  std::multimap<double, CellFace> all;

 private:
  const FileCells &cells;
  std::multimap<MeshFile::FaceKey, const MeshFile::NamedFace *> groups;
};

/// Links the faces on periodic sides, the file's own and `pairs`, and moves their nodes to match exactly.
void link_periodic_faces(FileCells &cells, const OpenFaces &open, const std::vector<PeriodicPair> &pairs,
                         TreeLinks &links, CoarseMesh &mesh);

}  // namespace crkfr
