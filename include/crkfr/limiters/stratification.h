// Gravity makes ρp fall with the height. Over a coarse cell that looks rough, and blending would heat and stir the gas.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/terms/gravity.h"

namespace crkfr {

class Stratification {
 public:
  /// It does nothing without gravity, with an equilibrium, or at first order.
  explicit Stratification(const Discretisation &discretisation);

  /// Finds the q of an isothermal atmosphere at each cell's mean temperature. Returns where that varies noticeably.
  Mask find(int batch, ConstNodes u);
  void divide(Nodes quantity) const;

 private:
  const Discretisation &space;
  std::vector<GasPlaces> gases;
  /// g·x, less its value at the cell's first node.
  BatchArray potentials;
  NodeArray mean;
  SimdArray weights, exponents;
};

}  // namespace crkfr
