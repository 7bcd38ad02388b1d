// The ideal gas, which Euler, MHD and each ion share.
#pragma once

#include "crkfr/equations/system.h"

namespace crkfr {

/// A gas at one point, with a velocity of m components.
template <class T, int m>
struct Gas {
  T rho;
  Vec<T, m> v;
  T p;
  T temperature;  ///< p/ρ
};

/// The mass, momentum and energy parts of a state, flux or source.
template <class T, int m>
Vec<T, m + 2> gas_vector(const T &mass, const Vec<T, m> &momentum, const T &energy) {
  Vec<T, m + 2> result;
  result[0] = mass;
  result.set_part(1, momentum);
  result[m + 1] = energy;
  return result;
}

inline std::vector<Field> gas_fields(int n_velocities, const std::string &suffix = {}) {
  return {{Field::positive, "rho", "rho", 1, suffix},
          {Field::velocity, "v", "m", n_velocities, suffix},
          {Field::positive, "p", "E", 1, suffix}};
}

inline Key gamma_key() {
  return {"Gamma", "1.4",
          "The ratio of specific heats. With ions, species or phases there is one for each, which sets their number.",
          Range::above(1)};
}

// The entropy-conservative fluxes of a gas.
struct Ranocha {};
struct Chandrashekar {};

class IdealGas {
 public:
  IdealGas() = default;
  explicit IdealGas(double heat_ratio) : gamma(heat_ratio), heat_capacity(1 / (heat_ratio - 1)) {}

  /// From (ρ, m, E), where E holds thermal and kinetic energy alone.
  template <class T, int size>
  Gas<T, size - 2> point(const Vec<T, size> &u) const {
    const T volume = 1. / u[0];
    const auto momentum = u.template part<size - 2>(1);
    const auto v = volume * momentum;
    T p = (gamma - 1) * (u[size - 1] - 0.5 * dot(momentum, v));
    return {u[0], v, p, p * volume};
  }

  /// From (ρ, v, p).
  template <class T, int size>
  Vec<T, size> conserved(const Vec<T, size> &w) const {
    const auto v = w.template part<size - 2>(1);
    return gas_vector<T>(w[0], w[0] * v, heat_capacity * w[size - 1] + 0.5 * w[0] * dot(v, v));
  }

  template <class T, int m, class N>
  Vec<T, m + 2> flux(const Gas<T, m> &a, const N &n) const {
    const T mass = a.rho * dot(a.v, n);
    const T enthalpy = 0.5 * dot(a.v, a.v) + gamma * heat_capacity * a.temperature;
    return gas_vector<T>(mass, mass * a.v + a.p * n, mass * enthalpy);
  }

  /// Entropy conservative and kinetic-energy preserving (Ranocha, 2018).
  template <class T, int m, class N>
  Vec<T, m + 2> ranocha_flux(const Gas<T, m> &a, const Gas<T, m> &b, const N &n) const {
    const auto means = logarithmic_means(a.rho, b.rho, a.temperature, b.temperature);
    const Vec<T, m> v = mean(a.v, b.v);
    const T mass = means.first * dot(v, n);
    const T energy =
        mass * (0.5 * dot(a.v, b.v) + mean_thermal_energy(a, b, means)) + 0.5 * (a.p * dot(b.v, n) + b.p * dot(a.v, n));
    return gas_vector<T>(mass, mass * v + mean(a.p, b.p) * n, energy);
  }

  /// Entropy conservative too (Chandrashekar, 2013).
  template <class T, int m, class N>
  Vec<T, m + 2> chandrashekar_flux(const Gas<T, m> &a, const Gas<T, m> &b, const N &n) const {
    const auto means = logarithmic_means(a.rho, b.rho, a.temperature, b.temperature);
    const Vec<T, m> v = mean(a.v, b.v);
    const T mass = means.first * dot(v, n);
    const T p = (a.rho + b.rho) * (a.temperature * b.temperature) * means.inverse_sum_of_second;
    const T energy = mass * (0.5 * dot(a.v, b.v) + mean_thermal_energy(a, b, means)) + p * dot(v, n);
    return gas_vector<T>(mass, mass * v + p * n, energy);
  }

  /// 1/((γ − 1)(ρ/p)^ln). With θ = p/ρ, 1/(1/θ)^ln = θ_a θ_b/θ^ln, which spares a division per node.
  template <class T, int m>
  T mean_thermal_energy(const Gas<T, m> &a, const Gas<T, m> &b, const LogarithmicMeans<T> &means) const {
    return heat_capacity * (a.temperature * b.temperature) * means.inverse_second;
  }

  template <class T, int m>
  T entropy(const Gas<T, m> &a) const {
    return a.rho * (log(a.rho) - heat_capacity * log(a.temperature));
  }

  double gamma = 0;
  double heat_capacity = 0;  ///< 1/(γ − 1)
};

template <class T, int m>
T kinetic_energy_of(const Gas<T, m> &a) {
  return 0.5 * a.rho * dot(a.v, a.v);
}

/// Kinetic-energy preserving (Kennedy and Gruber, 2008). The points have E/ρ as their `energy`.
template <class Point, class N>
auto kennedy_gruber_flux(const Point &a, const Point &b, const N &n) {
  using T = decltype(a.rho);
  // In sums, with the halves of the means gathered in few factors.
  const auto v_sum = a.v + b.v;
  const T v_n = 0.5 * dot(v_sum, n), p = mean(a.p, b.p), half_mass = 0.25 * (a.rho + b.rho) * v_n;
  return gas_vector<T>(half_mass + half_mass, half_mass * v_sum + p * n, half_mass * (a.energy + b.energy) + p * v_n);
}

/// The members that are the same for all systems of one gas, whose points derive from Gas.
class SingleGas {
 public:
  static std::vector<std::string> positive_names() { return {"density", "pressure"}; }

  // See `n_gases`.
  using GasFlux = Ranocha;
  const IdealGas &ideal_gas(int = 0) const { return gas; }
  template <class Point>
  static const Point &gas_at(const Point &a, int) {
    return a;
  }
  /// The place of a gas's density among the variables.
  static constexpr int first_of(int k) { return 5 * k; }

  template <class T, int m, class N>
  T flow_speed(const Gas<T, m> &a, const N &n) const {
    return abs(dot(a.v, n));
  }

  template <class T, int m>
  Vec<T, 2> positives(const Gas<T, m> &a) const {
    return {{a.rho, a.p}};
  }

  template <class T, int m>
  Bulk<T, m> bulk(const Gas<T, m> &a) const {
    return {a.rho, a.v, a.p, a.p};
  }

  template <class T, int m>
  T indicator(const Gas<T, m> &a) const {
    return a.rho * a.p;
  }

  template <class T, int m>
  T entropy(const Gas<T, m> &a) const {
    return gas.entropy(a);
  }

  template <class T, int m, class N>
  T entropy_flux(const Gas<T, m> &a, const N &n) const {
    return gas.entropy(a) * dot(a.v, n);
  }

  template <class T, int m>
  T kinetic_energy(const Gas<T, m> &a) const {
    return kinetic_energy_of(a);
  }

 protected:
  explicit SingleGas(Constants &constants) : gas(constants.number(gamma_key())) {}

  IdealGas gas;
};

/// The source of a force per volume, which does work and no heating.
template <class T, int m>
Vec<T, m + 2> force_source(const Gas<T, m> &a, const Vec<T, m> &force) {
  return gas_vector<T>(T(0.), force, dot(a.v, force));
}

/// A constant acceleration of a gas whose velocity has m components.
template <int m>
class Gravity {
 public:
  Gravity(Constants &constants, int dim) {
    const std::vector<double> given =
        constants.vector({"Gravity", "", "A constant acceleration, with one entry per direction."}, dim);
    std::copy(given.begin(), given.end(), acceleration.entries.begin());
  }

  bool is_active() const { return dot(acceleration, acceleration) > 0; }

  template <class T>
  Vec<T, m> force(const Gas<T, m> &a) const {
    return force_on(a.rho);
  }
  template <class T>
  Vec<T, m> force_on(const T &density) const {
    return density * convert<T>(acceleration);
  }

 private:
  Vec<double, m> acceleration = {};
};

}  // namespace crkfr
