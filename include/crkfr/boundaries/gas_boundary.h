// What inlets and outlets share: they are for one ideal gas, whose primitive variables are ρ, v, p and any tracers.
#pragma once

#include "crkfr/boundaries/mapped.h"

namespace crkfr {

/// Whether the system is one ideal gas, with no other variables but tracers.
inline bool is_single_gas(const Physics &physics) {
  const int n_tracers = static_cast<int>(physics.variables.tracers().size());
  return physics.heat_ratio > 0 && physics.energy_index() == physics.variables.size() - 1 - n_tracers;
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
  explicit GasBoundary(const Physics &system)
      : MappedBoundary(system),
        pressure(physics.energy_index().value_or(0)),
        n_velocities(pressure - 1),
        n_tracers(static_cast<int>(physics.variables.tracers().size())),
        gamma(physics.heat_ratio) {}

  bool suits() const { return is_single_gas(physics); }
  static constexpr const char *unsuited = "this kind of boundary is for the system 'euler'. Use 'state' or 'outflow'.";

  Simd velocity_along(const Simd *primitives, const Simd *direction) const {
    Simd sum(0.);
    for (int d = 0; d < n_velocities; ++d) sum += primitives[1 + d] * direction[d];
    return sum;
  }

  /// Takes a gas to another pressure at its own entropy.
  void expand(Simd *primitives, const Simd &new_pressure) const {
    primitives[0] *= exp(log(new_pressure / primitives[pressure]) / gamma);
    primitives[pressure] = new_pressure;
  }

  /// The pressure to show, so that the face has the wanted one. Showing that itself would leave the face
  /// halfway, which can feed sound waves: at degree 2 they grow in slow flow.
  static Simd beyond(const Simd &wanted, const Simd &own) {
    return wanted * min(max(wanted / own, Simd(0.8)), Simd(1.25));
  }

  /// The static over the total pressure, given the static over the total temperature.
  Simd pressure_ratio(const Simd &temperature_ratio) const { return exp(gamma / (gamma - 1) * log(temperature_ratio)); }

  /// About an axis, the third velocity is the swirl.
  const int pressure, n_velocities, n_tracers;
  double gamma;
};

}  // namespace crkfr
