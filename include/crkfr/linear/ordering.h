// The order in which incomplete factors take the cells.
#pragma once

#include "crkfr/linear/factors.h"

namespace crkfr {

/// The next cell is always the one that discards the least fill (Persson and Peraire, 2008). So they follow the flow,
/// and the lines across thin cells. `strengths` are the sizes of the blocks, laid out as the graph's neighbours.
std::vector<int> order_of_least_fill(const CellGraph &graph, const std::vector<std::vector<double>> &strengths);

/// The place of `other` among a cell's neighbours.
int place_among(const CellGraph &graph, int cell, int other);

}  // namespace crkfr
