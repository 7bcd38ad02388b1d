// A real shock is too thin for its gas to burn within it, but a captured one is a few subcells thick. If they react,
// each sets off the next, and a detonation on a coarse mesh runs too fast (Colella, Majda and Roytburd, 1986). So they
// do not (Fryxell, Müller and Arnett, 1989).
#pragma once

#include "crkfr/subgrid/volumes.h"

namespace crkfr {

/// Sets the profile's `reacting` from its w.
void find_shock_interior(const Discretisation &space, Profile &profile);

}  // namespace crkfr
