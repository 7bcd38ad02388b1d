// Where a flow comes back to itself.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// By own cell, whether some of what enters it has gone round a loop of cells. Collective.
std::vector<int> fed_by_loops(const Discretisation &space, const BatchArray &u, int first_momentum);

}  // namespace crkfr
