// Means of formulas over the subcells of any cell, by Gauss points.
#pragma once

#include "crkfr/subcells/geometry.h"

namespace crkfr {

class SubcellQuadrature {
 public:
  /// Gets x, y and z of one point in each subcell, and its share of that subcell's volume.
  using Action = std::function<void(ConstNodes points, ConstNodes weights)>;

  explicit SubcellQuadrature(const Discretisation &discretisation);

  void for_each_point(const CellKey &cell, const Action &action) const;

 private:
  const Discretisation &space;
  const SubcellGrid &grid;
  Quadrature rule;
  /// By point of the rule, from the nodes to that point of each subcell.
  std::vector<Matrix> to_points;
};

}  // namespace crkfr
