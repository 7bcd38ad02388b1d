// The solution at given points.
#pragma once

#include "crkfr/analysis/quantity_values.h"

namespace crkfr {

struct Sample {
  int cell;  ///< negative if this rank does not answer for the point
  Coordinates reference;
  bool is_in_mesh;
};

/// A point on a face goes to the first of its cells along the curve, on any number of ranks. Collective.
std::vector<Sample> locate(const Discretisation &space, const std::vector<Coordinates> &points);

/// The rows t, x, y, (z), primitive variables, fields, averages of the points that are in the mesh. Collective.
std::vector<double> sample_rows(const Snapshot &snapshot, const Quantities &fields,
                                const std::vector<Coordinates> &points, const std::vector<Sample> &samples);

}  // namespace crkfr
