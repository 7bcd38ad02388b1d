// The keys of `Output` that are lists of named formulas: fields, integrals, extremes and time averages.
#pragma once

#include "crkfr/input/output_settings.h"
#include "crkfr/input/parameters.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

void read_quantities(Section &section, const Parameters &parameters, const Physics &physics, OutputSettings &result);

}  // namespace crkfr
