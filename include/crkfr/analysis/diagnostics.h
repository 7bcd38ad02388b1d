// Integrals over the solution. All functions are collective.
#pragma once

#include "crkfr/discretisation/captured_cells.h"
#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The history's columns from the totals to div B, and then the system's further totals. Without the `captured` cells,
/// it takes their shadows, which have the same totals.
std::vector<double> diagnostics(const Discretisation &space, const BatchArray &u, const CapturedCells &captured = {});

struct ErrorNorms {
  double l1 = 0, l2 = 0, linf = 0;
};

/// For each conserved variable, by N + 3 Gauss points per direction, over the domain's measure. A subcell's mean is
/// compared with the value at its centre.
std::vector<ErrorNorms> errors(const Discretisation &space, const BatchArray &u, const CapturedCells &captured,
                               PointFunction &exact, double time);

}  // namespace crkfr
