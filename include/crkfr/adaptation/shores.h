// The cells of a shore, which are always of the finest level. Finer subcells would find other land, so that a lake
// could not keep both its level and its water as they change.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/solution.h"

namespace crkfr {

/// By own cell, whether it and its neighbours have both water and dry land. It is empty for a system that has no such
/// land. Collective.
std::vector<bool> shore_cells(const Discretisation &space, const Solution &solution);

}  // namespace crkfr
