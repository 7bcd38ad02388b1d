// The variables of a system of formulas, from lists such as `h, vector m`.
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/formula_systems/scope.h"

namespace crkfr {

/// Pairs each conserved variable with a primitive one of its shape, and appends the given fields. The kinds are
/// `scalar`, `vector`, `stress` and `given`. Without `primitive`, the variables are their own.
std::vector<Field> declared_fields(const Formula &conserved, const Formula &primitive,
                                   const std::vector<Statement> &given, int dim);

/// Variables are keys too, of sections that have keys of their own, and keys ignore the case of letters.
void check_variable_names(const std::vector<Field> &fields, const std::string &where);

}  // namespace crkfr
