// An approximate inverse of D − R′. Its factors correct one after the other what those before have left, from the
// coarsest to the finest: complete ones for the cells' means, and incomplete ones at degree 1 and at the full degree.
// All functions are collective.
#pragma once

#include "crkfr/steady/jacobian.h"

namespace crkfr {

/// What decides which factors a mesh can afford.
struct SystemSize {
  /// About what the factors, the matrix and GMRES need for a cell, in bytes.
  double bytes_per_cell() const;
  int iterations_between_restarts() const;
  /// Of complete factors with the polynomials of a degree, over all cells.
  double complete_bytes(int of_degree) const;

  int dim, degree, n_variables;
  double n_cells;
};

class Preconditioner {
 public:
  /// Complete factors are the inverse itself, and precise ones also have all its digits.
  enum class Kind { by_levels, complete, precise };

  Preconditioner(const Residual &residual, const CellGraph &graph, Kind of_kind);

  /// Returns whether that has worked.
  bool renew(Jacobian &jacobian, const Unknowns &diagonal);
  /// Uses as many of the coarse factors as bring back a typical solution best.
  void choose_levels(const LinearMap &matrix, const Unknowns &typical);
  void apply(const LinearMap &matrix, const double *right_side, double *x);

  const Kind kind;

 private:
  std::vector<float> weights;
  std::vector<std::unique_ptr<Factors>> levels;
  int n_coarse = 0;
  Unknowns left, correction;
};

SystemSize size_of(const Residual &residual);

}  // namespace crkfr
