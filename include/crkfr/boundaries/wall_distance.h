// The distance to the nearest no-slip wall, also across periodic sides.
#pragma once

#include "crkfr/boundaries/patch.h"

namespace crkfr {

/// At each node. It is exactly 0 on a wall, and `no_wall` if there is none. Collective.
BatchArray wall_distances(const Discretisation &space, const std::vector<BoundaryPatch> &patches);

constexpr double no_wall = 1e18;

}  // namespace crkfr
