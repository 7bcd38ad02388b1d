// A system's given fields in subcells, which take the means of the formulas.
//
// A bottom needs more. For a lake to keep both its level and its water, a cell must hold the same volume of ground as
// a polynomial, as subcells, and as finer cells. So each of those is shifted to one mean, that of the finest cells.
#pragma once

#include "crkfr/subcells/quadrature.h"

namespace crkfr {

class GivenFields {
 public:
  explicit GivenFields(const Discretisation &discretisation);

  /// Whether there are any that stay as they are. Those that move are carried like the solution.
  static bool are_fixed(const Discretisation &space) { return space.problem.given && !space.problem.given->uses_time; }
  static bool have_one_mean(const Discretisation &space) {
    return are_fixed(space) && space.physics.has_bottom && space.settings.has_subgrid();
  }

  NodeArray on_subcells(const CellKey &cell) const;
  /// Takes the formulas at the nodes.
  void shift_to_means(BatchArray &nodal) const;

 private:
  using Values = std::vector<double>;
  NodeArray means_of_formulas(const CellKey &cell) const;
  Values mean_over(const CellKey &cell, ConstNodes subcells) const;
  Values find_mean(const CellKey &cell) const;
  const Values &mean_of(const CellKey &cell) const;
  double volume_of(const CellKey &cell) const;

  const Discretisation &space;
  const SubcellGrid &grid;
  SubcellQuadrature quadrature;
  int n;
};

/// The states with other given fields, and with what is damped as it was: a lake keeps its level.
NodeArray at_same_level(const Physics &physics, ConstNodes u, ConstNodes given);
/// The lanes in which all states are admissible, and none is dry.
Mask is_under_water(const Physics &physics, ConstNodes u);
/// Gives the subcells of some cells other given fields, whose total must be the same. They keep their level if all
/// stay under water, and else their depths. So they keep their water.
void lay_on(const Physics &physics, const std::vector<NodeArray> &given, const std::vector<Nodes> &cells);

}  // namespace crkfr
