// The choice of a model of turbulence.
#pragma once

#include "crkfr/discretisation/problem.h"
#include "crkfr/input/parameters.h"

namespace crkfr {

/// A model turns diffusion on, so this comes before whatever asks about that.
void read_eddy_model(Parameters &parameters, Problem &problem);

}  // namespace crkfr
