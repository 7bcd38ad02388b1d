// The angles between the faces of a boundary, which show how far a polygon is from the curve that it stands for.
#pragma once

#include "crkfr/mesh_files/file_cells.h"

#include <map>

namespace crkfr {

class Kinks {
 public:
  Kinks(const FileCells &file_cells, const TreeLinks &links);

  /// The largest angle to a neighbouring face of the boundary that is no corner.
  double at(int cell, int face) const;

 private:
  FileCells::Vector normal(int cell, int face) const;

  const FileCells &cells;
  /// By node, those of the boundary's faces that have a corner there.
  std::multimap<int, FileCells::Vector> normals;
};

}  // namespace crkfr
