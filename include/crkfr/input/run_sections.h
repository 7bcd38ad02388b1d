// The sections that say how to solve and what to write.
#pragma once

#include "crkfr/input/case.h"

namespace crkfr {

/// `Scheme` and `Limiter`.
void read_scheme(Parameters &parameters, Problem &problem);

void read_time(Parameters &parameters, Case &result);
/// `Output` and `Checkpoint`.
OutputSettings read_output(Parameters &parameters, const Case &run);

}  // namespace crkfr
