// `Turbulence/Model`.
#pragma once

#include "crkfr/discretisation/problem.h"
#include "crkfr/input/parameters.h"

namespace crkfr {

/// A model may turn diffusion on, or add a variable. So this comes right after the system has read its keys.
void read_turbulence_model(Parameters &parameters, Problem &problem);

}  // namespace crkfr
