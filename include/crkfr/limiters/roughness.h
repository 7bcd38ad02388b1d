// How much of a cell's indicator quantity lies in its highest modes.
#pragma once

#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/capturing.h"
#include "crkfr/limiters/stratification.h"

namespace crkfr {

class RoughnessGauge {
 public:
  explicit RoughnessGauge(const Discretisation &discretisation);

  /// Overwrites q, which the kernels' survey has left. But at first order, what is no shock and no contact does not
  /// count. A batch gets that closer look only if a cell is above the `negligible` excess.
  Roughness operator()(int batch, ConstNodes u, Nodes quantity, double negligible);

 private:
  Roughness of_departure(int batch, ConstNodes u, Nodes quantity, double negligible);
  Simd excess_of(int batch, Nodes quantity) const;
  Simd excess_of_logarithm(ConstNodes quantity) const;

  const Discretisation &space;
  BlendingIndicator indicator;
  Stratification stratification;
  /// 1/q_e, if there is an equilibrium.
  BatchArray per_equilibrium;
  /// By batch, the excess of q_e itself, if there is a subgrid too.
  SimdArray of_equilibrium;
};

}  // namespace crkfr
