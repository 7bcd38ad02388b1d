// Runs muParser's bytecode on all lanes at once. muParser itself knows single numbers only.
#pragma once

#include "crkfr/numerics/simd.h"

#include <muParser.h>
#include <array>

namespace crkfr {

/// Replaces the common functions by ones whose SIMD form is known here.
void define_lane_functions(mu::Parser &parser);

/// So many nodes share the cost of reading the bytecode.
constexpr int nodes_per_block = 8;

/// A variable or result of a formula. muParser knows the address of `number`, from which the lanes are found.
struct FormulaValue {
  void fill(double value) {
    number = value;
    block.fill(Simd(value));
  }

  double number;
  /// One for each node of a block. A single node uses the first.
  std::array<Simd, nodes_per_block> block;
};

/// For `count` nodes, which is 1 or `nodes_per_block`. Each variable of `code` must be bound to a FormulaValue.
/// `stack` is scratch space.
template <int count>
void evaluate_on_lanes(const mu::ParserByteCode &code, SimdArray &stack, Simd *result);

}  // namespace crkfr
