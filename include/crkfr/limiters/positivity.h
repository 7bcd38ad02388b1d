// Scaling towards the mean (Zhang and Shu, 2010), which keeps states admissible and their mean as it is.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

class PositivityLimiter {
 public:
  explicit PositivityLimiter(const Physics &system);

  /// Scales states until each density, then each pressure, is at least a tenth of the
  /// mean's. The weights give the mean and add up to 1. It leaves alone the lanes that need
  /// nothing, and those whose mean is inadmissible.
  void scale(Nodes states, const SimdArray &weights);

 private:
  const Physics &physics;
  int n_variables, n_positives;
  NodeArray mean, of_mean, values;
};

}  // namespace crkfr
