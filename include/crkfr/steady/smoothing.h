// Explicit steps, of each cell's own length. They are very cheap, and clear up what is local: the start from a uniform
// flow, or the ripples that a Newton step leaves at a shock.
#pragma once

#include "crkfr/steady/residual.h"

namespace crkfr {

/// Moves the residual's `trial`. With `common_pace` above 0, all cells take the step of that. Returns whether the
/// state is still admissible. Collective.
bool smooth(Residual &residual, int n_steps, double common_pace);

}  // namespace crkfr
