// The boundaries whose loads are reported, and the references of their coefficients.
#pragma once

#include "crkfr/numerics/element.h"

#include <optional>
#include <string>
#include <vector>

namespace crkfr {

struct ForceSettings {
  std::vector<int> boundaries;
  std::vector<std::string> names;
  /// As in `Physics`: that of the mesh, and the components that a force can have.
  int dim = 2, n_directions = 2;
  Coordinates moment_centre = {}, drag_direction = {}, lift_direction = {};
  /// ½ ρ v² A, or 0 for no coefficients.
  double reference_force = 0;
  /// With it come the coefficients of the surface and of the moment, which take ½ ρ v² and a length.
  std::optional<double> reference_pressure;
  double dynamic_pressure = 0, reference_length = 1;
};

}  // namespace crkfr
