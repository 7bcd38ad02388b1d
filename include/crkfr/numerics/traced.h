// A number that writes down what is done with it. A pointwise function on such numbers yields its own formula, which
// result files carry for other programs.
#pragma once

#include "crkfr/numerics/simd.h"

#include <string>
#include <vector>

namespace crkfr {

/// Values are numbered: first the inputs, then one for each operation.
struct Recipe {
  struct Operation {
    /// As NumPy names it, or `constant`.
    std::string name;
    std::vector<int> operands;
    double constant = 0;
  };
  int n_inputs = 0;
  std::vector<Operation> operations;
  std::vector<int> results;
};

class Traced {
 public:
  Traced() = default;
  Traced(double constant);
  Traced(const Simd &constant) : Traced(lane(constant, 0)) {}

  /// The recipe of a function from n inputs, which it gets as `input(i)`, to an array of results.
  template <class Function>
  static Recipe record(int n_inputs, const Function &function) {
    recipe() = {n_inputs, {}, {}};
    for (const Traced &result : function([](int i) { return at(i); })) recipe().results.push_back(result.index);
    return recipe();
  }

#define CRKFR_TRACE_1(function, name) \
  friend Traced function(const Traced &a) { return apply(name, {a.index}); }
#define CRKFR_TRACE_2(function, name) \
  friend Traced function(const Traced &a, const Traced &b) { return apply(name, {a.index, b.index}); }
  // clang-format off
  CRKFR_TRACE_2(operator+, "add") CRKFR_TRACE_2(operator-, "subtract") CRKFR_TRACE_2(operator*, "multiply")
  CRKFR_TRACE_2(operator/, "divide") CRKFR_TRACE_2(pow, "power") CRKFR_TRACE_2(atan2, "arctan2")
  CRKFR_TRACE_2(max, "maximum") CRKFR_TRACE_2(min, "minimum")
  CRKFR_TRACE_2(operator<, "less") CRKFR_TRACE_2(operator<=, "less_equal") CRKFR_TRACE_2(operator==, "equal")
  CRKFR_TRACE_2(operator>, "greater") CRKFR_TRACE_2(operator>=, "greater_equal") CRKFR_TRACE_2(operator!=, "not_equal")
  CRKFR_TRACE_2(operator&, "logical_and") CRKFR_TRACE_2(operator|, "logical_or") CRKFR_TRACE_1(operator!, "logical_not")
  CRKFR_TRACE_1(operator-, "negative") CRKFR_TRACE_1(operator+, "positive")
  CRKFR_TRACE_1(abs, "absolute") CRKFR_TRACE_1(fabs, "absolute") CRKFR_TRACE_1(sqrt, "sqrt") CRKFR_TRACE_1(cbrt, "cbrt")
  CRKFR_TRACE_1(exp, "exp") CRKFR_TRACE_1(log, "log") CRKFR_TRACE_1(log10, "log10")
  CRKFR_TRACE_1(sin, "sin") CRKFR_TRACE_1(cos, "cos") CRKFR_TRACE_1(tan, "tan")
  CRKFR_TRACE_1(asin, "arcsin") CRKFR_TRACE_1(acos, "arccos") CRKFR_TRACE_1(atan, "arctan")
  CRKFR_TRACE_1(sinh, "sinh") CRKFR_TRACE_1(cosh, "cosh") CRKFR_TRACE_1(tanh, "tanh")
  CRKFR_TRACE_1(asinh, "arcsinh") CRKFR_TRACE_1(acosh, "arccosh") CRKFR_TRACE_1(atanh, "arctanh")
#undef CRKFR_TRACE_1
#undef CRKFR_TRACE_2
  friend Traced select(const Traced &condition, const Traced &a, const Traced &b) {
    return apply("where", {condition.index, a.index, b.index});
  }
  // clang-format on
  void operator+=(const Traced &b) { *this = *this + b; }
  void operator-=(const Traced &b) { *this = *this - b; }
  void operator*=(const Traced &b) { *this = *this * b; }
  void operator/=(const Traced &b) { *this = *this / b; }

 private:
  static Recipe &recipe();
  static Traced at(int value_index);
  static Traced apply(const char *name, std::initializer_list<int> operands);

  int index = 0;
};

}  // namespace crkfr
