// Collisions between ions: Schunk and Nagy (2000), with the drift factor of Rambo and Denavit (1994).
#pragma once

#include "crkfr/equations/gas.h"

namespace crkfr {

template <int n_ions>
class Collisions {
 public:
  explicit Collisions(Constants &constants) {
    const std::vector<double> given = constants.matrix(
        {"Collision constants", "", "The matrix C of the ions' collision frequencies, with ; between its rows.",
         Range::at_least(0)},
        n_ions);
    std::copy(given.begin(), given.end(), rates.begin());
    active = std::any_of(rates.begin(), rates.end(), [](double rate) { return rate > 0; });
    masses = per_ion(constants, "Molar masses", "The ions' molar masses, for collisions. None means 1 for each.");
    gas_constants =
        per_ion(constants, "Gas constants", "The ions' specific gas constants, for collisions. None means 1 for each.");
  }

  bool is_active() const { return active; }

  /// Friction and heat exchange on ion k. The frequencies are those of the ions `frozen`.
  template <class T, class Ions>
  Vec<T, 5> source(int k, const Ions &ions, const Ions &frozen) const {
    Vec<T, 3> friction = Vec<T, 3>::zero();
    T heating(0.);
    for (int l = 0; l < n_ions; ++l) {
      if (l == k) continue;
      const T coupling = ions[k].rho * frequency<T>(k, l, frozen[k], frozen[l]);
      const Vec<T, 3> drift = ions[l].v - ions[k].v;
      const T warmer = ions[l].temperature / gas_constants[l] - ions[k].temperature / gas_constants[k];
      friction += coupling * drift;
      heating += coupling * (3 * masses[0] * gas_constants[0] * warmer + masses[l] * dot(drift, drift)) /
                 (masses[k] + masses[l]);
    }
    return gas_vector<T>(T(0.), friction, dot(ions[k].v, friction) + heating);
  }

 private:
  using PerIon = std::array<double, n_ions>;

  PerIon per_ion(Constants &constants, const char *name, const char *description) const {
    const std::vector<double> given = constants.numbers({name, "", description, Range::above(0)}, n_ions);
    if (!active) constants.has_no_effect("without Collision constants");
    PerIon values;
    for (int k = 0; k < n_ions; ++k) values[k] = given.empty() ? 1 : given[k];
    return values;
  }

  /// ν_kl
  template <class T>
  T frequency(int k, int l, const Gas<T, 3> &a, const Gas<T, 3> &b) const {
    const double drift_factor = std::cbrt(2 / (9 * M_PI)), total_mass = masses[k] + masses[l];
    const Vec<T, 3> drift = b.v - a.v;
    const T reduced = masses[l] / (total_mass * gas_constants[k]) * a.temperature +
                      masses[k] / (total_mass * gas_constants[l]) * b.temperature;
    const T effective = reduced * (1. + drift_factor * dot(drift, drift) / (a.temperature + b.temperature));
    return rates[k * n_ions + l] * b.rho / (effective * sqrt(effective));
  }

  std::array<double, n_ions *n_ions> rates = {};
  PerIon masses = {}, gas_constants = {};
  bool active = false;
};

}  // namespace crkfr
