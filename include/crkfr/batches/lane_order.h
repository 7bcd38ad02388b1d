// Which cells share a batch.
//
// In a uniform box, the lanes take shifted copies of one patch. A batch's neighbours are then whole
// batches, which need no gathering. Elsewhere a batch takes cells that lie together, and so tend to
// need the same limiters.
#pragma once

#include "crkfr/mesh/mesh.h"

namespace crkfr {

constexpr int no_cell = -1;

/// A rank's cells by batch, then lane. A batch has a cell in its first lane. Its cells have one step level and
/// one of the `kinds`, which are 0 or 1, so that a cell's kernel does not depend on its companions.
std::vector<int> lane_order(const Mesh &mesh, const std::vector<int> &kinds);

}  // namespace crkfr
