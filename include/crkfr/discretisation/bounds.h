// Whether tracers, species and phases are within their bounds.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

struct OutOfBounds {
  /// "'dye' is 1.2, outside its bounds 0 and 1"
  std::string text;
  int node, lane;
};

/// A primitive variable that is out by more than the `share` of its range. For a species, that is of all densities.
std::optional<OutOfBounds> find_out_of_bounds(const Variables &variables, ConstNodes primitives, double share);

/// The same for a whole solution, with the place. It is empty if there is none. Collective.
std::string describe_breach(const Discretisation &space, const BatchArray &u, double share);

/// Scaled towards the cells' means.
BatchArray confined(const Discretisation &space, BatchArray u);
/// For a state that was interpolated. It keeps the mean of each cell where that is within the bounds.
void force_within_bounds(const Discretisation &space, BatchArray &u);

/// More than rounding explains in the value of a formula.
constexpr double slack_of_input = by_precision(1e-10, 1e-5);

}  // namespace crkfr
