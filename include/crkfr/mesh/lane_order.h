// Which cells share a batch.
//
// In a uniform box, the lanes take shifted copies of one patch. A batch's neighbours are then whole
// batches, which need no gathering. Elsewhere a batch takes cells that lie together, and so tend to
// need the same limiters.
#pragma once

#include "crkfr/mesh/mesh.h"

namespace crkfr {

constexpr int no_cell = -1;

/// A rank's cells by batch, then lane. A batch has one step level, and a cell in its first lane.
std::vector<int> lane_order(const Mesh &mesh);

}  // namespace crkfr
