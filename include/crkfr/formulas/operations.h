// The operators and functions of formulas, on numbers and on lanes.
#pragma once

#include "crkfr/numerics/noise.h"
#include "crkfr/numerics/simd.h"

#include <map>
#include <string>

namespace crkfr {

/// Its functions ignore the arguments that it does not have. They are null for `noise`, which may have more.
struct Operation {
  static constexpr int any_number = -1;

  int arity;
  /// Roughly, in multiplications.
  int cost;
  double (*on_numbers)(double, double, double);
  void (*on_lanes)(const Simd *, const Simd *, const Simd *, Simd *results, int count);
  /// Its value on lanes as C++, in a, b and c.
  std::string code = {};
};

/// By the sign or name that formulas have for each.
using Operations = std::map<std::string, Operation>;
const Operations &operations();
inline const Operation *operation_named(const std::string &name) { return &operations().at(name); }

}  // namespace crkfr
