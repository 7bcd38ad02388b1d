// How poorly each cell resolves the solution.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// For each own cell, the size of the highest modes of the given primitive fields, at most. Densities,
/// pressures and stresses are measured against the cell's own, and the others against their largest
/// in the domain. So it sees a shear layer as well as a shock, in any units. Collective.
std::vector<double> roughness(const Discretisation &space, const BatchArray &u, const std::vector<int> &fields);

}  // namespace crkfr
