// Solves u = known + factor · s(u) at one node.
#pragma once

#include "crkfr/terms/linearised_source.h"

namespace crkfr {

class NodeEquation {
 public:
  NodeEquation(const Physics &system, LinearisedSource &linearised);

  /// Newton's method, from `u`. Returns the lanes that converged.
  Mask iterate(Simd *u, int max_iterations);
  /// For the `wanted` lanes, from an admissible `u`: slower, but it copes with kinks, with cooling that runs away, and
  /// with a jump of s, at which it stops if the source on either side points to it (Filippov's solution).
  Mask bracket(Simd *u, const Mask &wanted);

  SimdArray known;
  Simd factor = Simd(0.);

 private:
  struct Interval {
    Simd near, far;
  };

  void take_known(Simd *u) const;
  void linearise(const Simd *u, bool only_damping);
  void find_residual(const Simd *u);
  Mask find_update(const Simd *u, double tolerance);
  Simd update_along_direction() const;
  Simd pull(const Simd *from, const Simd &distance, bool only_if_admissible);
  Interval bisect(const Simd *from, Mask crosses, bool only_if_admissible);
  Mask slide(Simd *u, const Interval &jump, const Mask &wanted);
  Simd &inverse(int row, int column) { return inverse_matrix[row * n + column]; }

  const Physics &physics;
  LinearisedSource &source;
  int n;
  SimdArray residual, update, direction, point, before, other_end, inverse_matrix;
};

}  // namespace crkfr
