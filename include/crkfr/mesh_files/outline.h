// The faces that belong to one cell alone, for formats that name a boundary by its nodes or cells.
#pragma once

#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

class Outline {
 public:
  struct Face {
    MeshFile::FaceKey corners;
    int cell;
  };

  /// Of the cells from this one on.
  explicit Outline(MeshFile &mesh_file, std::size_t first_cell = 0);

  /// Names the faces whose corners are all among some nodes.
  void name_by_nodes(std::vector<int> nodes, const std::string &name, Claim claim = Claim::weak);
  /// Those faces.
  std::vector<Face> among(std::vector<int> nodes) const;
  /// The cell that has this face, or −1.
  int cell_of(const MeshFile::FaceKey &corners) const;

  /// Sorted by their corners.
  std::vector<Face> faces;

 private:
  MeshFile &file;
};

/// Throws if a named face is no face of a cell, since the face that was meant would pass for one without a name.
void check_named_faces(const MeshFile &file);

}  // namespace crkfr
