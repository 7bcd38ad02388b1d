// The section `System`, which gives the equations as formulas.
#pragma once

#include "crkfr/formula_systems/formula_system.h"
#include "crkfr/input/parameters.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

constexpr const char *formulas_system = "formulas";

/// Leaves the system in `parameters`. Nothing is compiled before the result is prepared.
std::shared_ptr<Physics> read_formula_system(Parameters &parameters, int dim);

}  // namespace crkfr
