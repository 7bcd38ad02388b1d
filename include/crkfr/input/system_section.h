// The section `System`, which gives the equations as formulas.
#pragma once

#include "crkfr/formula_systems/formula_system.h"
#include "crkfr/input/system_entry.h"

namespace crkfr {

constexpr const char *formulas_system = "formulas";

SystemEntry formula_entry(int dim);

}  // namespace crkfr
