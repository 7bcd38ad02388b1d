// The force, moment and heat on boundaries.
#pragma once

#include "crkfr/input/force_settings.h"
#include "crkfr/sweep/surface_loads.h"

namespace crkfr {

/// Those of all boundaries together and then, if there are several, those of each.
std::vector<std::string> force_names(const ForceSettings &settings, int dim);
/// Collective.
std::vector<double> forces(const ForceSettings &settings, int dim, const std::vector<SurfaceNode> &surface);

}  // namespace crkfr
