// What inlets and outlets share: they are for a gas, with or without tracers, or for a mixture.
#pragma once

#include "crkfr/boundaries/mapped.h"
#include "crkfr/gases/thermodynamics.h"

namespace crkfr {

/// The keys of what gas that comes in carries.
inline std::vector<Key> entering_tracers(const Variables &variables) {
  std::vector<Key> keys;
  for (const int v : variables.tracers())
    keys.push_back({variables.primitive_names[v], "0", "The tracer in the gas that comes in, in x, y, z, t."});
  return keys;
}

class GasBoundary : public MappedBoundary {
 protected:
  GasBoundary(Keys &keys, const Physics &system) : GasBoundary(system, places_in(keys, system)) {}

  Simd velocity_along(const Simd *primitives, const Simd *direction) const {
    Simd sum(0.);
    for (int d = 0; d < n_velocities; ++d) sum += primitives[velocity + d] * direction[d];
    return sum;
  }

  /// The pressure to show, so that the face has the wanted one. Showing that itself would leave the face
  /// halfway, which can feed sound waves: at degree 2 they grow in slow flow.
  static Simd pressure_beyond(const Simd &wanted, const Simd &own) {
    return wanted * min(max(wanted / own, Simd(0.8)), Simd(1.25));
  }

  /// Room for the primitive variables of another gas, which begins as a copy of this one.
  Simd *copy_of(const Simd *primitives) {
    other.assign(primitives, primitives + physics.variables.size());
    return other.data();
  }

  /// Places among the variables. The densities come first, up to the velocity.
  const int velocity, n_velocities, pressure;
  const std::vector<int> tracers;

 private:
  GasBoundary(const Physics &system, const FluidPlaces &places)
      : MappedBoundary(system),

        velocity(places.velocity),
        n_velocities(places.n_velocities),
        pressure(places.energy),
        tracers(places.tracers) {}

  static FluidPlaces places_in(Keys &keys, const Physics &system) {
    keys.turn_on("inlets and outlets");
    return system.fluid.value_or(FluidPlaces());
  }

  SimdArray other;
};

}  // namespace crkfr
