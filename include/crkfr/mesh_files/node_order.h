// The order in which a format lists the nodes of a cell.
#pragma once

#include "crkfr/mesh_files/shape.h"

#include <string>

namespace crkfr {

struct NodeOrder {
  /// The corners come first, and then the nodes inside each of `parts`. These are words: the corners of an edge or
  /// face, as in "01" or "0154", or "v" for the volume. Nodes run along an edge, spiral into a face, and fill
  /// the volume layer by layer, which is the rule of CGNS. Order 2 has at most one in each, so it fits any format.
  explicit NodeOrder(const Shape &cell_shape, int cell_order = 1, const std::string &parts = "");

  const Shape *shape;
  int order;
  /// Of each node, in the cell's grid. An element may list only the first few.
  std::vector<int> places;
};

}  // namespace crkfr
