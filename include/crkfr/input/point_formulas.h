// Formulas as the functions of place and time that the scheme evaluates.
#pragma once

#include "crkfr/discretisation/point_function.h"
#include "crkfr/formulas/formula.h"

namespace crkfr {

/// Its faults are values that are not finite, or not positive where `must_be_positive` says so.
std::shared_ptr<PointFunction> point_formulas(const Definitions &definitions, std::vector<Formula> formulas, int dim,
                                              const std::vector<std::string> &variables = {},
                                              std::vector<bool> must_be_positive = {});

}  // namespace crkfr
