// R in a cell depends only on that cell and its neighbours. So one sweep can shift an unknown in all cells of one
// colour, if no two of them share a neighbour (Curtis, Powell and Reid, 1974). All functions are collective.
#pragma once

#include "crkfr/linear/factors.h"
#include "crkfr/mesh/connectivity.h"

namespace crkfr {

CellGraph graph_of(const Connectivity &links);

/// Of the own cells and the ghosts.
std::vector<int> colour_cells(const Connectivity &links, const CellGraph &graph);

}  // namespace crkfr
