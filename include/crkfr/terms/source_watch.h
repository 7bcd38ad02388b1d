// Has a step repeated in which an explicit source changes faster than the tableau can follow.
#pragma once

#include "crkfr/numerics/tableau.h"
#include "crkfr/terms/source.h"

namespace crkfr {

/// The largest kΔt that a run may have, if it treats u′ = −ku explicitly.
double most_stiffness(const Tableau &tableau);

/// It must come right after the source in the stages.
std::unique_ptr<StageTerm> watch_over(NodalSource &source, const Discretisation &space);

}  // namespace crkfr
