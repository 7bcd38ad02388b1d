// The matrix of R′, by differences. R in a cell depends only on that cell and its neighbours. So one sweep can shift an
// unknown in all cells of one colour, if no two of them share a neighbour (Curtis, Powell and Reid, 1974).
#pragma once

#include "crkfr/steady/residual.h"

namespace crkfr {

/// Its functions are collective.
class Jacobian {
 public:
  explicit Jacobian(Residual &given);

  /// At the residual's state.
  void assemble();

  SparseRows rows;

 private:
  void colour_cells();
  void shift_cells(int colour, int node, int v);
  void add_column(int colour, int unknown, const BatchArray &rates);

  Residual &residual;
  const Discretisation &space;
  /// Of the own cells and the ghosts.
  std::vector<int> colours;
  /// By colour and own cell: the first column of the one cell of that colour on which it depends, or −1.
  std::vector<std::vector<int>> first_columns;
};

}  // namespace crkfr
