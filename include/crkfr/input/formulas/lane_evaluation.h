// Runs muParser's bytecode on all lanes at once. muParser itself knows single numbers only.
#pragma once

#include "crkfr/numerics/simd.h"

#include <muParser.h>

namespace crkfr {

/// Replaces the common functions by ones whose SIMD form is known here.
void define_lane_functions(mu::Parser &parser);

/// So many nodes share the cost of reading the bytecode.
constexpr int nodes_per_block = 8;

/// For `count` nodes, which is 1 or `nodes_per_block`. Each variable of `code` must be bound to lane 0 of the first of
/// so many Simds. `stack` is scratch space.
template <int count>
void evaluate_on_lanes(const mu::ParserByteCode &code, SimdArray &stack, Simd *result);

}  // namespace crkfr
