// What inlets and outlets share: they are for one ideal gas, whose primitive variables are ρ, v, p and any tracers.
#pragma once

#include "crkfr/boundaries/mapped.h"

namespace crkfr {

class GasBoundary : public MappedBoundary {
 protected:
  explicit GasBoundary(const Physics &system)
      : MappedBoundary(system),
        pressure(physics.dim + 1),
        n_tracers(static_cast<int>(physics.variables.tracers().size())),
        gamma(physics.heat_ratio) {}

  bool suits() const {
    return gamma > 0 && physics.variables.size() == pressure + 1 + n_tracers && physics.energy_index() == pressure;
  }
  static constexpr const char *unsuited = "this kind of boundary is for the system 'euler'. Use 'state' or 'outflow'.";

  Simd velocity_along(const Simd *primitives, const Simd *direction) const {
    Simd sum(0.);
    for (int d = 0; d < physics.dim; ++d) sum += primitives[1 + d] * direction[d];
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

  const int pressure, n_tracers;
  double gamma;
};

}  // namespace crkfr
