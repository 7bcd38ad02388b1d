// In a body of revolution a node weighs as its radius r. One on a thin wire or at a slender tip is so much lighter than
// its neighbours that its pressure and radial velocity swing at the frequency c/(2r), whatever the cell's width h.
// Its subcell, of volume w₀ h r, drains as fast through the face at the radius r + w₀ h. So the step must take the
// cell to be at most r/(2 w₀) wide along the radius. In a cell on the axis, that is not below h.
#pragma once

#include "crkfr/mesh/batches.h"

namespace crkfr {

/// 1/h along the radius.
Simd radial_inverse_width(const Batches &batches, int batch, int node);

/// What that adds to each cell's Σ_d 1/h_d.
Simd excess_inverse_width(const Batches &batches, const Element &element, int batch);

/// The factor by which it raises that sum, and so the frequencies that limit the step.
Simd narrowing(const Batches &batches, const Element &element, int batch);

}  // namespace crkfr
