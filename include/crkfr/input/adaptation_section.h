// The `Adaptation` section.
#pragma once

#include "crkfr/input/case.h"

namespace crkfr {

/// `capacity` is the number of cells that fit in memory.
AdaptationSettings read_adaptation(Parameters &parameters, const Problem &problem, const CoarseMesh &mesh,
                                   long capacity);

}  // namespace crkfr
