// The angular momentum of cells about the axis of a body of revolution, which a solid rotation can put right.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

class Spin {
 public:
  /// None unless the system is one fluid that turns, whose densities come before its momentum, and on which no product
  /// acts.
  static std::optional<Spin> of(const Physics &physics);

  bool has_swirl(ConstNodes values) const;
  /// Of states or of rates. The weights are in proportion to the nodes' volumes.
  Simd moment(ConstNodes values, const Simd *weights, const Simd *radii) const;
  /// Adds to the values the solid rotation of the states `u` that has this moment.
  void add(const Simd &amount, ConstNodes u, const Simd *weights, const Simd *radii, Nodes values) const;
  /// Gives limited states back the moment that they had, where they stay admissible.
  void restore(const Simd &before, const Simd *weights, const Simd *radii, Nodes u) const;

 private:
  Spin(const Physics &system, int swirl_index) : physics(&system), swirl(swirl_index) {}

  const Physics *physics;
  int swirl;
};

}  // namespace crkfr
