// Points in one cell: from reference coordinates to values, and from places to reference coordinates.
#pragma once

#include "crkfr/numerics/element.h"

#include <optional>

namespace crkfr {

/// Evaluates nodal data, or its derivative along direction `along`, at a reference point.
void evaluate(const Element &element, const Coordinates &reference, int n_components, const double *nodal,
              double *result, int along = -1);

/// A box that holds the cell, with room for a curved face to bulge between its nodes.
std::pair<Coordinates, Coordinates> bounds(const std::vector<Coordinates> &nodes, double margin);

/// Inverts the mapping of the cell with these nodes. Returns none for a point outside it.
std::optional<Coordinates> reference_point(const Element &element, const std::vector<Coordinates> &nodes,
                                           const Coordinates &point);

struct NearestPoint {
  Coordinates reference;
  double distance;
};
NearestPoint nearest_on_face(const Element &element, const std::vector<Coordinates> &nodes, int face,
                             const Coordinates &point);

}  // namespace crkfr
