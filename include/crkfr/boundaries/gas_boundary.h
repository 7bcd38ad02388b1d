// What inlets and outlets share: they are for one ideal gas, with or without tracers.
#pragma once

#include "crkfr/boundaries/mapped.h"

namespace crkfr {

/// Whether the system is one ideal gas, with no other variables but tracers.
inline bool is_single_gas(const Physics &physics) {
  const std::size_t n_fields = 3 + physics.variables.tracers().size();
  return physics.heat_ratio > 0 && physics.fluid && physics.variables.fields.size() == n_fields;
}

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

  /// Takes a gas to another pressure at its own entropy.
  void expand(Simd *primitives, const Simd &new_pressure) const {
    primitives[density] *= exp(log(new_pressure / primitives[pressure]) / gamma);
    primitives[pressure] = new_pressure;
  }

  /// The pressure to show, so that the face has the wanted one. Showing that itself would leave the face
  /// halfway, which can feed sound waves: at degree 2 they grow in slow flow.
  static Simd beyond(const Simd &wanted, const Simd &own) {
    return wanted * min(max(wanted / own, Simd(0.8)), Simd(1.25));
  }

  /// The static over the total pressure, given the static over the total temperature.
  Simd pressure_ratio(const Simd &temperature_ratio) const { return exp(gamma / (gamma - 1) * log(temperature_ratio)); }

  /// Places among the variables.
  const int density, velocity, n_velocities, pressure;
  const std::vector<int> tracers;
  const double gamma;

 private:
  GasBoundary(const Physics &system, const FluidPlaces &places)
      : MappedBoundary(system),
        density(places.densities[0]),
        velocity(places.velocity),
        n_velocities(places.n_velocities),
        pressure(places.energy),
        tracers(places.tracers),
        gamma(physics.heat_ratio) {}

  static FluidPlaces places_in(Keys &keys, const Physics &system) {
    keys.turn_on("inlets and outlets");
    return system.fluid.value_or(FluidPlaces());
  }
};

}  // namespace crkfr
