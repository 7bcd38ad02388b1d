#include "crkfr/boundaries/wall_heat.h"

namespace crkfr {

/// By Newton's method, to rounding, so that the steady solver's differences stay clean.
WallHeat balanced_heat(PointFunction &law, const Simd *point, double time, const WallHeat &known,
                       const Simd &conductance) {
  constexpr int most_steps = 30;
  const auto flux_at = [&](const Simd &temperature) {
    Simd flux;
    law.evaluate(point, time, &temperature, &flux);
    return flux;
  };
  WallHeat wall = {known.temperature, flux_at(known.temperature)};
  Mask is_steep = !all_lanes();
  for (int step = 0; step < most_steps; ++step) {
    const Simd nudge = std::sqrt(rounding_of_lanes) * wall.temperature;
    const Simd slope = conductance - min((flux_at(wall.temperature + nudge) - wall.flux) / nudge, Simd(0.));
    is_steep = (slope > 2. * conductance) & (conductance > Simd(0.));
    const Simd excess = wall.flux - known.flux - conductance * (wall.temperature - known.temperature);
    const Simd change = select(slope > Simd(0.), excess / slope, Simd(0.));
    wall.temperature += min(max(change, -0.5 * wall.temperature), wall.temperature);
    wall.flux = flux_at(wall.temperature);
    if (!any(abs(change) > 1e-3 * nudge + 16 * rounding_of_lanes * wall.temperature)) break;
  }
  // Of the two, the flatter makes less of the temperature's rounding.
  wall.flux = select(is_steep, known.flux + conductance * (wall.temperature - known.temperature), wall.flux);
  return wall;
}

}  // namespace crkfr
