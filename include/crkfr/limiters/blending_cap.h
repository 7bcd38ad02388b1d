// The most that each cell may blend, where that is a formula.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// By batch, the formula's values at the cells' centres, or none if the problem has no formula. Collective. It throws
/// if one is not between 0 and 1.
SimdArray blending_caps(const Discretisation &space);

}  // namespace crkfr
