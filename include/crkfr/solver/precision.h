// What a run in single precision needs. In double precision these do nothing.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// Numbers below 1e-38 would otherwise take a hundred times as long as others.
void flush_tiny_numbers_to_zero();

/// Throws if the cells' sizes or the state are so far from 1 that their products would leave the lanes' range, or if
/// the lanes could not tell a cell's nodes apart. Collective.
void check_range_of_cells(const Discretisation &space);
void check_range_of_state(const Discretisation &space, const BatchArray &u);

}  // namespace crkfr
