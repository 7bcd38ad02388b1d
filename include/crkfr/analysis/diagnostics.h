// Integrals over the solution. All functions are collective.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The history's columns from the totals to div B, and then the system's further totals.
std::vector<double> diagnostics(const Discretisation &space, const BatchArray &u);

struct ErrorNorms {
  double l1 = 0, l2 = 0, linf = 0;
};

/// For each conserved variable, by N + 3 Gauss points per direction, over the domain's measure.
std::vector<ErrorNorms> errors(const Discretisation &space, const BatchArray &u, PointFunction &exact, double time);

}  // namespace crkfr
