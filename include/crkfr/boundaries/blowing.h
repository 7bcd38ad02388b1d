// Gas that is blown in through a wall, or sucked out. It has the wall's velocity along it.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

/// At one node of a wall.
struct Blowing {
  /// `given` has the mass per area and time, and then the same of each tracer. Gas that leaves has its own θ and
  /// tracers.
  Blowing(const Physics &system, const Simd *primitives, const Simd *given, const Simd &wall_theta);

  /// Adds what passes to the flux of a closed wall. `speed` is λ, times the normal's `length`.
  void add_flux(const Simd *wall_velocity, const Simd *unit_normal, const Simd &length, const Simd &speed,
                Simd *flux) const;

  const Physics &physics;
  const FluidPlaces &gas;
  const Simd *own, *tracers;
  Simd mass, theta;
  /// Into the fluid.
  Simd velocity;
};

}  // namespace crkfr
