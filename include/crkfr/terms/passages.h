// The directions in which a domain lets gas flow on for ever. All functions are collective.
#pragma once

#include "crkfr/boundaries/patch.h"

namespace crkfr {

/// The vectors that some given ones add up to.
class Span {
 public:
  using Vector = Vec<double, 3>;

  /// Adds the part of a vector that is not in it yet, if that is longer than `negligible`.
  void add(const Vector &vector, double negligible);
  Vector projection(const Vector &vector) const;
  /// That of all ranks' spans.
  Span over_all_ranks() const;

 private:
  /// Orthonormal.
  std::vector<Coordinates> basis;
};

/// The shifts by which a path through the cells can come back to its start, by way of periodic sides. Where the sides
/// are turned against each other, only the shift along their axis counts.
Span periodic_passages(const Discretisation &space);

/// Whether open boundaries let a stream in this direction both in and out. It has the length 1.
bool passes_through_openings(const std::vector<BoundaryPatch> &patches, const Span::Vector &direction);

}  // namespace crkfr
