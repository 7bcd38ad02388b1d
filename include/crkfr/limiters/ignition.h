// Before an ignition, radicals grow by many powers of ten while the gas hardly changes. A polynomial that cannot follow
// them sows those of its cell's far end at the near one, and the gas ignites too early.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/stage_term.h"

namespace crkfr {

/// As `Roughness::excess`.
Simd excess_of_ignition(const Discretisation &space, ConstNodes u, const CellSpeeds &speeds);

}  // namespace crkfr
