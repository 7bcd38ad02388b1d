// The matrix of R′, by differences. R in a cell depends only on that cell and its neighbours. So one sweep can shift an
// unknown in all cells of one colour, if no two of them share a neighbour (Curtis, Powell and Reid, 1974).
#pragma once

#include "crkfr/steady/residual.h"

namespace crkfr {

/// Its functions are collective.
class Jacobian {
 public:
  explicit Jacobian(Residual &given);

  /// At the residual's state. Central differences cost twice as much, and have ten digits in place of seven.
  void assemble(bool is_central);

  SparseRows rows;

 private:
  void colour_cells();
  const BatchArray &shifted_rates(int colour, int unknown, double step);
  void add_column(int colour, int unknown, const BatchArray &ahead, const BatchArray &behind, double distance);

  Residual &residual;
  const Discretisation &space;
  /// Of the own cells and the ghosts.
  std::vector<int> colours;
  /// By colour and own cell: the first column of the one cell of that colour on which it depends, or −1.
  std::vector<std::vector<int>> first_columns;
};

}  // namespace crkfr
