#include "crkfr/boundaries/blowing.h"

namespace crkfr {

Blowing::Blowing(const Physics &system, const Simd *primitives, const Simd *given, const Simd &wall_theta)
    : physics(system), gas(*physics.fluid), own(primitives), tracers(given + 1), mass(given[0]) {
  const Simd &pressure = own[gas.energy];
  theta = select(mass > Simd(0.), wall_theta, pressure / gas.density(own));
  // Pores choke at the speed of sound.
  const Simd sound = sqrt(physics.heat_ratio * theta);
  velocity = max(min(mass * theta / pressure, sound), -sound);
}

void Blowing::add_flux(const Simd *wall_velocity, const Simd *unit_normal, const Simd &length, const Simd &speed,
                       Simd *flux) const {
  const Simd outwards = -mass * length;
  Simd enthalpy = physics.heat_ratio / (physics.heat_ratio - 1) * theta + 0.5 * velocity * velocity;
  flux[gas.densities[0]] = outwards;
  for (int c = 0; c < gas.n_velocities; ++c) {
    // The mirror damps the momentum across the wall towards 0, and this takes that to the given one.
    flux[gas.velocity + c] += outwards * wall_velocity[c] + speed * mass * unit_normal[c];
    enthalpy += 0.5 * wall_velocity[c] * wall_velocity[c];
  }
  flux[gas.energy] = outwards * enthalpy;
  const Simd *given = tracers;
  for (const int v : gas.tracers) flux[v] = -length * select(mass > Simd(0.), *given++, mass * own[v]);
}

}  // namespace crkfr
