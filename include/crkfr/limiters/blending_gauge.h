// Finds each cell's α̃.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/limiters/blending.h"

namespace crkfr {

class BlendingGauge {
 public:
  explicit BlendingGauge(const Discretisation &discretisation);

  /// `quantity` is q at the nodes, as the kernels' survey leaves it. It is overwritten.
  Simd operator()(int batch, ConstNodes u, Nodes quantity) const;

 private:
  Simd of_quantity(int batch, Nodes quantity) const;

  const Discretisation &space;
  BlendingIndicator indicator;
  /// 1/q_e, if there is an equilibrium.
  BatchArray per_equilibrium;
};

}  // namespace crkfr
