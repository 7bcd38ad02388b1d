// The Euler equations of an ideal gas: u = (ρ, m, E).
#pragma once

#include "crkfr/equations/gas.h"

namespace crkfr {

template <int dimension>
class Euler : public SystemDefaults, public SingleGas {
 public:
  static constexpr const char *name = "euler";
  static constexpr int dim = dimension, n_variables = dim + 2;
  static constexpr bool has_source = true;
  using Fluxes = std::tuple<EntropyConservative, KennedyGruber, Central>;

  template <class T>
  using State = Vec<T, n_variables>;

  template <class T>
  struct Point : Gas<T, dim> {
    T energy;  ///< E/ρ
  };

  static std::vector<Field> fields() { return gas_fields(dim); }

  explicit Euler(Constants &constants) : SingleGas(constants), gravity(constants, dim) {}

  template <class T>
  Point<T> point(const State<T> &u) const {
    return {gas.point(u), u[dim + 1] * (1. / u[0])};
  }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return gas_vector(a.rho, a.v, a.p);
  }

  template <class T>
  State<T> conserved(const State<T> &primitives) const {
    return gas.conserved(primitives);
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    const T mass = a.rho * dot(a.v, n);
    return gas_vector<T>(mass, mass * a.v + a.p * n, mass * (a.energy + a.temperature));
  }

  template <class T, class N>
  State<T> two_point_flux(EntropyConservative, const Point<T> &a, const Point<T> &b, const N &n) const {
    return gas.ranocha_flux(a, b, n);
  }

  /// Kinetic-energy preserving (Kennedy and Gruber, 2008).
  template <class T, class N>
  State<T> two_point_flux(KennedyGruber, const Point<T> &a, const Point<T> &b, const N &n) const {
    // In sums, with the halves of the means gathered in few factors.
    const Vec<T, dim> v_sum = a.v + b.v;
    const T v_n = 0.5 * dot(v_sum, n), p = mean(a.p, b.p), half_mass = 0.25 * (a.rho + b.rho) * v_n;
    return gas_vector<T>(half_mass + half_mass, half_mass * v_sum + p * n, half_mass * (a.energy + b.energy) + p * v_n);
  }

  bool source_is_active() const { return gravity.is_active(); }

  template <class T>
  State<T> source(const Point<T> &a) const {
    return force_source(a, gravity.force(a));
  }

  template <class T, class N>
  T wave_speed(const Point<T> &a, const N &) const {
    return sqrt(gas.gamma * a.temperature);
  }

 private:
  Gravity<dim> gravity;
};

}  // namespace crkfr
