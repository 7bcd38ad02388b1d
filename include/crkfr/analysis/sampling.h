// The solution at given points.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

struct Sample {
  int cell;  ///< negative if this rank does not answer for the point
  Coordinates reference;
  bool is_in_mesh;
};

/// A point on a face goes to the first of its cells along the curve, on any number of ranks. Collective.
std::vector<Sample> locate(const Discretisation &space, const std::vector<Coordinates> &points);

/// The rows t, x, y, (z), primitive variables of the points that are in the mesh. Collective.
std::vector<double> sample_rows(const Discretisation &space, const BatchArray &u, double time,
                                const std::vector<Coordinates> &points);
std::vector<std::string> sample_columns(const Physics &physics);

}  // namespace crkfr
