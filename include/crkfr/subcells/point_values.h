// What results show of a captured cell: values that are linear between the subcells' centres. They lie on a grid of
// M + 2 points per direction, which are the centres and the two faces.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/subcells/grid.h"

namespace crkfr {

/// The reference coordinates of that grid.
std::vector<double> shown_places(int m);

/// By variable: a face shows its subcell's own value, since a slope could take it out of its bounds.
std::vector<bool> is_flat_at_faces(const Variables &variables);

/// Takes chunks whose first columns are the primitive variables. Returns the values point by point.
std::vector<double> shown_values(const SubcellGrid &grid, ConstNodes chunks, const Variables &variables);

void evaluate_shown(const SubcellGrid &grid, const std::vector<double> &shown, const Coordinates &reference,
                    double *result);

}  // namespace crkfr
