// Shocks and other fronts bring their speed and their blending to the cells in their way. Smooth flow does not:
// its speeds change slowly enough for each cycle's step size to follow. Both functions are collective.
#pragma once

#include "crkfr/levels/cell_pace.h"

namespace crkfr {

/// Which own cells hold a front. It is empty if no rank has any.
std::vector<bool> find_fronts(const Mesh &mesh, const std::vector<CellPace> &cells);

/// Gives each cell the speed and the blending of the fronts that can reach it within `duration`.
void anticipate(const Discretisation &space, const std::vector<bool> &fronts, double duration,
                std::vector<CellPace> &cells);

}  // namespace crkfr
