// The faces of a file's cells that have no neighbour yet, by their place and by their names.
#pragma once

#include "crkfr/mesh_files/file_cells.h"

#include <map>

namespace crkfr {

struct CellFace {
  int cell, number;
};

class OpenFaces {
 public:
  OpenFaces(const FileCells &file_cells, const TreeLinks &links);

  /// Points farther apart than this are not one, near a face.
  double tolerance(CellFace face) const;
  /// Whether a point is at one of a face's corners. Across a thin cell it must be nearer than along it.
  bool is_at_corner(const Vector &point, CellFace face, int corner) const;
  /// Another face than `face` that has this centre.
  std::optional<CellFace> find(const Vector &centre, CellFace face) const;

  /// The names of any face, in the file's order.
  std::vector<std::string> names(CellFace face, Claim claim) const;
  /// Letter case does not count.
  std::vector<CellFace> named(const std::string &name) const;

  /// By the height of their centres.
  std::multimap<double, CellFace> all;

 private:
  /// The largest part of a gap along the cell's edges at a face's corner, as a share of the edge.
  double share_of_cell(const Vector &gap, CellFace face, int corner) const;

  const FileCells &cells;
  std::multimap<MeshFile::FaceKey, const MeshFile::NamedFace *> groups;
};

/// Links the faces on periodic sides, the file's own and `pairs`, and moves their nodes to match exactly.
void link_periodic_faces(FileCells &cells, const OpenFaces &open, const std::vector<PeriodicPair> &pairs,
                         TreeLinks &links, CoarseMesh &mesh);

}  // namespace crkfr
