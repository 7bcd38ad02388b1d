// The section `Limiter`.
#pragma once

#include "crkfr/discretisation/problem.h"
#include "crkfr/input/parameters.h"

namespace crkfr {

void read_limiter(Parameters &parameters, Problem &problem);

/// One line for the console.
std::string describe_limiter(const Parameters &parameters, const Problem &problem);

}  // namespace crkfr
