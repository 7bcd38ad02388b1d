// What the C++ that is written for users' formulas needs. See formulas/evaluation.h.
#pragma once

#include "crkfr/numerics/nodes.h"
#include "crkfr/numerics/power.h"

namespace crkfr {

/// All that may change while the code stays the same.
struct FormulaInput {
  /// The terms that are the same at all nodes.
  const Simd *numbers;
  /// Works out a table or a noise, by its number among those. False if a table has no value there.
  bool (*look_up)(const void *context, int number, const Simd *arguments, Simd &value);
  const void *context;
};

/// Returns false if a table has had no value.
using CompiledFormula = bool (*)(const FormulaInput &, ConstNodes points, ConstNodes variables, ConstNodes given,
                                 Nodes results);

inline double as_number(bool condition) { return condition ? 1 : 0; }
inline Simd as_number(const Mask &condition) { return select(condition, Simd(1.), Simd(0.)); }

/// For a function that has no SIMD form.
template <class Function>
Simd by_lanes(const Function &function, const Simd &a, const Simd &b, const Simd &c) {
  Simd result(0.);
  for (int l = 0; l < lanes; ++l) lane(result, l) = function(lane(a, l), lane(b, l), lane(c, l));
  return result;
}

}  // namespace crkfr
