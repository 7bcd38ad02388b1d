// The Euler or Navier–Stokes equations of an ideal gas: u = (ρ, m, E).
#pragma once

#include "crkfr/equations/hllc.h"
#include "crkfr/equations/viscosity.h"

namespace crkfr {

template <int dimension>
class Euler : public SystemDefaults, public SingleGas {
 public:
  static constexpr const char *name = "euler";
  static constexpr int dim = dimension, n_variables = dim + 2;
  static constexpr bool has_source = true;
  static constexpr int first_diffused = 1, n_diffused = dim + 1, first_diffused_velocity = 0;
  using Fluxes = std::tuple<EntropyConservative, KennedyGruber, Central>;
  using FaceFluxes = std::tuple<Rusanov, Contact>;
  using Gradient = ByDirection<Simd, n_diffused, dim>;

  template <class T>
  using State = Vec<T, n_variables>;

  template <class T>
  struct Point : Gas<T, dim> {
    T energy;  ///< E/ρ
  };

  static std::vector<Field> fields() { return gas_fields(dim); }

  explicit Euler(Constants &constants)
      : SingleGas(constants), gravity(constants, dim), viscosity(constants, gas.gamma) {}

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

  template <class T, class N>
  State<T> two_point_flux(KennedyGruber, const Point<T> &a, const Point<T> &b, const N &n) const {
    return kennedy_gruber_flux(a, b, n);
  }

  /// `speed` is λ, times the length of n.
  template <class N>
  State<Simd> face_correction(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n,
                              const Simd &speed) const {
    const auto state = [](const Point<Simd> &at) { return gas_vector(at.rho, at.rho * at.v, at.rho * at.energy); };
    return HllcFan(a, b, gas.gamma * a.temperature, gas.gamma * b.temperature, n)
        .template correction<1, dim>(state(a), state(b), speed);
  }

  DiffusionTraits diffusion() const { return viscosity.traits(); }
  Vec<Simd, n_diffused> diffused(const Point<Simd> &a) const {
    return gas_vector(a.rho, a.v, a.temperature).template part<n_diffused>(1);
  }
  Gradient diffusive_flux(const Point<Simd> &a, const Gradient &gradient, const EddyViscosity &eddy = {}) const {
    Gradient flux;
    viscosity.flux(a, gradient, flux, eddy);
    return flux;
  }
  Simd diffusivity(const Point<Simd> &a, const EddyViscosity &eddy = {}) const {
    return viscosity.diffusivity(a, eddy);
  }
  void set_medium(const Medium &medium) { viscosity.set_medium(medium); }
  Simd viscosity_at(const Point<Simd> &a) const { return viscosity.at(a); }

  bool source_is_active() const { return gravity.is_active(); }

  template <class T>
  State<T> source(const Point<T> &a) const {
    return force_source(a, gravity.force(a));
  }

  template <class T, class N>
  T wave_speed(const Point<T> &a, const N &) const {
    return sqrt(gas.gamma * a.temperature);
  }

  /// With one square root for both.
  template <class T, class N>
  T wave_speed_times_length(const Point<T> &a, const N &n) const {
    return sqrt(gas.gamma * a.temperature * squared_length(n));
  }

 private:
  Gravity<dim> gravity;
  Viscosity viscosity;
};

template <int dim>
inline constexpr bool is_plain_gas<Euler<dim>> = true;

}  // namespace crkfr
