// What follows from a system's diffusive flux: whether it is one, and how fast it acts.
#pragma once

#include "crkfr/formula_systems/formula_system.h"

namespace crkfr {

void refuse_nonlinear_diffusion(const FormulaSystem &system);

/// Row by row, the matrix by which the flux along direction d answers to the conserved variables' slopes along e.
TermList diffusion_matrix(const FormulaSystem &system, int d, int e);

/// At least the largest eigenvalue of diffusion, in any direction.
int largest_diffusivity(const FormulaSystem &system);

}  // namespace crkfr
