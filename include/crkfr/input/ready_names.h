// The quantities that `Output/Fields` and its kin know by name. They follow from the kinds of a system's fields.
#pragma once

#include "crkfr/discretisation/quantities.h"
#include "crkfr/kernels/physics.h"

#include <map>

namespace crkfr {

struct ReadyNames {
  /// In a body of revolution, a point below the `least_radius` is on the axis.
  explicit ReadyNames(const Physics &physics, double least_radius = 0);

  /// Each name's formula, which may use other ready names.
  std::map<std::string, std::string> formulas;
  /// In 3D, those that stand for a vector when they stand alone, with the names of their components.
  std::map<std::string, std::array<std::string, 3>> vectors;
};

/// The names of the `QuantityInputs`, but for the averages.
std::vector<std::string> input_names(const Variables &variables);

}  // namespace crkfr
