// The implicit part of an IMEX stage: Newton's method on the source, node by node.
#pragma once

#include "crkfr/sources/forcing.h"

namespace crkfr {

class StiffSource {
 public:
  /// The source is the system's own, plus `stiff_forcing` unless that is null.
  StiffSource(const Discretisation &discretisation, Forcing *stiff_forcing);

  /// Solves u = known + factor · s(u, time) on a batch, starting from `u`, and sets `source` to the
  /// s that this equation implies. Returns the lanes that converged.
  Mask solve(int batch, double time, double factor, ConstNodes known, Nodes u, Nodes source);

  /// An estimate of the largest eigenvalue of ∂s/∂u on a batch.
  double fastest_rate(int batch, double time, ConstNodes u);

 private:
  struct Node {
    int batch, index;
    double time;
    const Simd *frozen;
  };

  Mask iterate(const Node &node, double factor, const Simd *known, Simd *u, int max_iterations);
  void evaluate(const Node &node, const Simd *u);
  bool find_unknowns();
  void differentiate(const Node &node, const Simd *u);
  void invert(double factor);
  Mask find_update(double factor, const Simd *known, const Simd *u, double tolerance);
  Simd &jacobian(int row, int column) { return matrix[row * n + column]; }
  Simd &inverse(int row, int column) { return inverse_matrix[row * n + column]; }

  const Discretisation &space;
  Forcing *forcing;
  int n;
  /// The variables that the source has been seen to change. The others are known already.
  std::vector<int> unknowns;
  SimdArray values, forced, column, shifted, shifted_forced, start, residual, update, matrix, inverse_matrix;
};

}  // namespace crkfr
