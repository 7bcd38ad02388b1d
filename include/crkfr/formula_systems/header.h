// Writes a system of formulas as a C++ header, like those in `equations`.
#pragma once

#include "crkfr/formula_systems/formula_system.h"

namespace crkfr {

struct SystemHeader {
  std::string text;
  /// The numbers that follow from the definitions.
  std::vector<double> constants;
};

/// For the compiler. It has none of the user's text, and reads the constants when it runs.
SystemHeader header_to_compile(const FormulaSystem &system);

/// For a person, with the user's names and numbers.
std::string header_to_read(const FormulaSystem &system);

}  // namespace crkfr
