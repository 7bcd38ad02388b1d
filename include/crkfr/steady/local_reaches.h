// A front of ν̃ in a coarse cell may need short false steps long after the rest of the flow could take Newton's. So once
// a search stalls, the cells that spoil an iteration get a limit of their own. All functions are collective.
#pragma once

#include "crkfr/steady/residual.h"

namespace crkfr {

class LocalReaches {
 public:
  explicit LocalReaches(const Residual &residual)
      : per_cell(residual.per_cell), limits(residual.space.mesh.n_own_cells(), HUGE_VAL) {}

  /// Takes what a step of that reach has `left` of a residual of this size. Returns whether a few cells are to blame.
  bool adapt(const Unknowns &left, double size_before, double reach);
  double of(int cell, double reach) const { return std::min(reach, limits[cell]); }

 private:
  int per_cell;
  std::vector<double> limits;
  /// Of the residual: its largest size, that at which it last halved, and the steps since.
  double largest = 0, least = HUGE_VAL;
  int n_stalled = 0;
  bool is_active = false;
};

}  // namespace crkfr
