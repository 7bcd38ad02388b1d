// The entropy guard's bookkeeping: what open boundaries and the user's source bring in, per unit of time.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

/// − ∮ η′(U) · (flux − F) over a patch, which is what its correction brings.
Simd entropy_inflow_of_correction(const BoundaryPatch &patch, ConstTrace inside, ConstNodes flux);
/// ∮ η′ · Φ*: the heat over the temperature at which the boundary holds the gas.
Simd entropy_inflow_of_diffusion(const BoundaryPatch &patch, ConstTrace inside, ConstNodes half_jumps, ConstNodes flux);

}  // namespace crkfr
