// The nodes of boundaries in 2D, in order along their curves.
#pragma once

#include "crkfr/sweep/surface_loads.h"

namespace crkfr {

/// Takes faces of n nodes each. A curve runs with the fluid on its left, and a closed one starts at its least x.
std::vector<SurfaceNode> along_curves(std::vector<SurfaceNode> nodes, int n);

}  // namespace crkfr
