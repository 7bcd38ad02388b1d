// What the surface files show at each node.
#pragma once

#include "crkfr/analysis/forces.h"

namespace crkfr {

/// C_p, C_f and y_plus, if there is a reference pressure.
std::vector<std::string> coefficient_names(const ForceSettings &settings);
std::vector<double> coefficients(const ForceSettings &settings, const SurfaceNode &node);

/// Of surface.csv.
std::vector<std::string> surface_columns(const ForceSettings &settings);
/// Boundary after boundary, and in 2D in order along each curve.
std::vector<double> surface_rows(const ForceSettings &settings, const Element &element, double time,
                                 const std::vector<SurfaceNode> &surface);

}  // namespace crkfr
