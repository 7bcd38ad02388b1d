// The sections that hold a formula per variable: the initial condition, the given fields, the terms and the
// equilibrium.
#pragma once

#include "crkfr/input/case.h"
#include "crkfr/input/state_formulas.h"

namespace crkfr {

/// Returns the formulas, which are the defaults of state boundaries.
StateFormulas read_initial_condition(Parameters &parameters, Case &result);

void read_disturbance(Parameters &parameters, Case &result);
void read_given(Parameters &parameters, Problem &problem);
/// Has each registered term read its keys.
void read_terms(Parameters &parameters, const StateFormulas &initial_formulas, Problem &problem);
void read_equilibrium(Parameters &parameters, Problem &problem);

}  // namespace crkfr
