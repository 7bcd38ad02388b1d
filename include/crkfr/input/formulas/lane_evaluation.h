// Runs muParser's bytecode on all lanes at once. muParser itself knows single numbers only.
#pragma once

#include "crkfr/numerics/simd.h"

#include <muParser.h>

namespace crkfr {

/// Replaces the common functions by ones whose SIMD form is known here.
void define_lane_functions(mu::Parser &parser);

/// Each variable of `code` must be bound to lane 0 of a Simd. `stack` is scratch space.
Simd evaluate_on_lanes(const mu::ParserByteCode &code, SimdArray &stack);

}  // namespace crkfr
