// What results show of a captured cell: values that are linear between the subcells' centres. They lie on a grid of
// M + 2 points per direction, which are the centres and the two faces.
#pragma once

#include "crkfr/subcells/grid.h"

namespace crkfr {

/// The reference coordinates of that grid.
std::vector<double> shown_places(int m);

/// Takes chunks whose first columns are the primitive variables, of which some are `required` to be positive. Returns
/// the values point by point.
std::vector<double> shown_values(const SubcellGrid &grid, ConstNodes chunks, std::vector<bool> required);

void evaluate_shown(const SubcellGrid &grid, const std::vector<double> &shown, const Coordinates &reference,
                    double *result);

}  // namespace crkfr
