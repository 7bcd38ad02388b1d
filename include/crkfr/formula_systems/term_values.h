// Works out a system's terms without a compiler, with a derivative and a bound on their rounding.
#pragma once

#include "crkfr/formula_systems/formula_system.h"

namespace crkfr {

using Numbers = std::vector<double>;

struct TermInputs {
  Numbers own = {}, other = {}, normal = {};
  /// The direction of the derivative. Where one is empty, those inputs stay as they are.
  Numbers own_change = {}, other_change = {};
};

struct TermValue {
  double value, derivative;
  /// Rounding moves the value by about this, times the precision of a number.
  double sensitivity;
};

/// None of the terms may use the primitive inputs. Gradients have some fixed values.
std::vector<TermValue> evaluate(const FormulaSystem &system, const TermList &terms, const TermInputs &inputs);

}  // namespace crkfr
