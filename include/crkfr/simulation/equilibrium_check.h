// Refuses an `Equilibrium` that is none. The run would hold it steady all the same, and so solve other equations.
//
// The scheme's own error changes with the degree of the polynomials, and what the equations leave does not. So the
// rate of change is measured at three degrees on the user's mesh, and a rate on which they agree is the equations'.
#pragma once

#include "crkfr/input/case.h"

namespace crkfr {

/// Returns a warning if the equilibrium is true but poorly resolved, and else nothing. It comes before the run has its
/// mesh, since the boundaries prepare themselves for the latest one. Collective.
std::string check_equilibrium(const Case &input);

}  // namespace crkfr
