// Differentiates a real gas's p(ρ, T) and e(ρ, T), and writes them as the C++ that equations/equation_of_state.h needs.
#pragma once

#include "crkfr/equations/equation_of_state.h"
#include "crkfr/formulas/formula.h"

namespace crkfr {

struct GasCode {
  /// Defines the class `CompiledGas`. It holds none of the user's text.
  std::string text;
  GasNumbers numbers;
  std::vector<std::string> table_names;
};

/// Throws on a mistake in the formulas.
GasCode gas_code(const Formula &pressure, const Formula &energy, const Definitions &definitions);

}  // namespace crkfr
