// The force, moment and heat on boundaries.
#pragma once

#include "crkfr/input/force_settings.h"
#include "crkfr/sweep/surface_loads.h"

namespace crkfr {

/// Those of all boundaries together and then, if there are several, those of each.
std::vector<std::string> force_names(const ForceSettings &settings);
/// Collective.
std::vector<double> forces(const ForceSettings &settings, const std::vector<SurfaceNode> &surface);
/// The boundaries of the first of those groups on which a uniform pressure exerts a force, if any. Collective.
std::vector<std::string> open_surface(const ForceSettings &settings, const std::vector<SurfaceNode> &surface);

}  // namespace crkfr
