// Where water is too shallow for a polynomial. These are for a system that `has_dry_land`.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The cells with dry land, with a depth that varies much, or with friction that is too fast for an explicit step.
Mask is_shallow(const Discretisation &space, int batch, ConstNodes u);

/// The surface, as a height over the cell's deepest point. It is as rough as the waves are high for that depth,
/// whatever the bottom and the datum. In a cell with dry land, it is the depth.
void find_waves(ConstNodes u, Nodes heights);

}  // namespace crkfr
