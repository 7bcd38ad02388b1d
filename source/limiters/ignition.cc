#include "crkfr/limiters/ignition.h"

#include "crkfr/chemistry/reactions.h"

namespace crkfr {

/// A polynomial follows a factor of 2 for each of its degrees. Half that exponent lets a captured cell go.
Simd excess_of_ignition(const Discretisation &space, ConstNodes u, const CellSpeeds &speeds) {
  const double followed = std::exp2(space.element.degree);
  const Simd passing = 0.5 * speeds.flow_frequency + 1e-3 * speeds.frequency;
  const Simd contrast =
      space.physics.reactions->contrast_of_growth(u, space.element.weights, passing, std::sqrt(followed));
  return select(contrast > Simd(followed), Simd(2.), select(contrast > Simd(1.), Simd(0.5), Simd(0.)));
}

}  // namespace crkfr
