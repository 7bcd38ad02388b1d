// The `Mesh` section.
#pragma once

#include "crkfr/input/parameters.h"
#include "crkfr/mesh/box.h"
#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

class MeshSection {
 public:
  /// Reads the keys and the mesh file, but builds nothing large yet. Collective.
  MeshSection(Parameters &parameters, int halvings);

  int dim() const { return box ? box->dim : file_dim; }
  bool is_strip() const { return box && box->is_strip; }
  bool is_curved() const { return !box || box->mapping || is_axisymmetric; }
  double n_cells() const;
  double n_trees() const;
  /// The start of a message about the mesh's size.
  const std::string &where() const { return size_origin; }

  /// Collective. It uses up the file.
  CoarseMesh build(const BoundaryNames &boundaries);

  bool is_axisymmetric = false;

 private:
  void read_box(Parameters &parameters, Section &section, bool required);
  void read_axisymmetric(Section &section);
  void read_file(const Path &path, Resolved &key, bool split, double scale);

  std::optional<Box> box;
  /// On the root alone.
  MeshFile file;
  int file_dim = 0, file_halvings = 0;
  double n_file_cells = 0;
  std::string size_origin;
};

}  // namespace crkfr
