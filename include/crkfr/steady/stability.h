// Newton's method also finds steady states that no flow would keep, such as the straight wake of a cylinder at Re =
// 100. This looks for a small disturbance that grows. All functions are collective.
#pragma once

#include "crkfr/steady/implicit_steps.h"

#include <complex>

namespace crkfr {

/// Whether the residual's state is of a kind that may feed a disturbance in one place. A flow that runs straight
/// through, with nothing else to drive it, washes them all out.
bool may_be_unstable(const Residual &residual, bool is_closed);

struct Growth {
  /// The λ of the disturbance exp(λt) that grows most, if one is found.
  std::optional<std::complex<double>> rate;
  /// False if the linear solver has failed, or something seemed to grow but did not settle.
  bool is_certain = true;
};

Growth find_growth(Residual &residual, ImplicitSteps &steps);

}  // namespace crkfr
