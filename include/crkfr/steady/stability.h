// Newton's method also finds steady states that no flow would keep, such as the straight wake of a cylinder at Re =
// 100. This looks for a small disturbance that grows. All functions are collective.
#pragma once

#include "crkfr/steady/implicit_steps.h"
#include "crkfr/steady/totals.h"

#include <complex>

namespace crkfr {

/// How well a state may feed a disturbance in one place. A flow that runs straight through, with nothing else to drive
/// it, washes them all out. One that runs back only slightly feeds those that a coarse mesh invents, and seldom others.
enum class Feeding { none, slight, strong };
Feeding feeding_of(const Residual &residual, bool is_closed);

struct Growth {
  /// The λ of the disturbance exp(λt) that grows most, if one is found.
  std::optional<std::complex<double>> rate;
  /// False if the linear solver has failed, or something seemed to grow but did not settle.
  bool is_certain = true;
  Feeding feeding = Feeding::none;
};

Growth find_growth(Residual &residual, ImplicitSteps &steps, const FixedTotals &totals);

}  // namespace crkfr
