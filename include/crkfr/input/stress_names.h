// The Reynolds and Favre stresses that `Output/Averages` knows by name.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

using NamedFormulas = std::vector<std::pair<std::string, std::string>>;

struct Stresses {
  /// What must be averaged, and the stresses as formulas in those averages.
  NamedFormulas averages, fields;
};

/// For `reynolds_stress` and `favre_stress`, or one component such as `reynolds_xy`. None for another name.
std::optional<Stresses> stresses_named(const std::string &name, const Physics &physics);

}  // namespace crkfr
