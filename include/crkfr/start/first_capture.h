// The cells that start captured: those with a jump that their polynomial misses, or that lies on a face. The nodes of
// either may look smooth.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/solution.h"

namespace crkfr {

/// Captures the cells on both sides of each such face. `sizes` are the `largest_magnitudes`. Collective.
void capture_jumps_on_faces(const Discretisation &space, const std::vector<double> &sizes, Solution &solution);

/// Captures the cells that miss a jump of the `formulas`, and gives all captured cells the formulas' means. `plain` is
/// the solution before any disturbance.
void capture_from_formulas(const Discretisation &space, PointFunction &formulas, const std::vector<double> &sizes,
                           const BatchArray &plain, Solution &solution);

}  // namespace crkfr
