// The section `System`, which gives the equations as formulas.
#pragma once

#include "crkfr/formula_systems/formula_system.h"
#include "crkfr/input/parameters.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

constexpr const char *formulas_system = "formulas";

}  // namespace crkfr
