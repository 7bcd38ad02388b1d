// The sections that hold a formula per variable: the initial condition and the source.
#pragma once

#include "crkfr/input/case.h"

namespace crkfr {

/// Returns the formulas, which are the defaults of state boundaries.
std::vector<Formula> read_initial_condition(Parameters &parameters, Case &result);

void read_source(Parameters &parameters, Problem &problem);

}  // namespace crkfr
