#include "crkfr/boundaries/blowing.h"

namespace crkfr {

Blowing::Blowing(const Physics &system, const Simd *primitives, const Simd *given, const Simd &wall_theta)
    : physics(system), own(primitives), tracers(given + 1), mass(given[0]) {
  const Simd &pressure = own[physics.energy_index().value_or(0)];
  theta = select(mass > Simd(0.), wall_theta, pressure / own[0]);
  // Pores choke at the speed of sound.
  const Simd sound = sqrt(physics.heat_ratio * theta);
  velocity = max(min(mass * theta / pressure, sound), -sound);
}

void Blowing::add_flux(const Simd *wall_velocity, const Simd *unit_normal, const Simd &length, const Simd &speed,
                       Simd *flux) const {
  const int energy = physics.energy_index().value_or(0);
  const Simd outwards = -mass * length;
  Simd enthalpy = physics.heat_ratio / (physics.heat_ratio - 1) * theta + 0.5 * velocity * velocity;
  flux[0] = outwards;
  for (int c = 0; c < energy - 1; ++c) {
    // The mirror damps the momentum across the wall towards 0, and this takes that to the given one.
    flux[1 + c] += outwards * wall_velocity[c] + speed * mass * unit_normal[c];
    enthalpy += 0.5 * wall_velocity[c] * wall_velocity[c];
  }
  flux[energy] = outwards * enthalpy;
  for (int v = energy + 1; v < physics.variables.size(); ++v)
    flux[v] = -length * select(mass > Simd(0.), tracers[v - energy - 1], mass * own[v]);
}

}  // namespace crkfr
