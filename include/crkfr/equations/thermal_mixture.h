// A mixture of ideal gases whose heat capacities depend on the temperature: ρe = Σ ρ_k e_k(T). The e_k hold the
// energies of formation, so reactions change the densities alone.
#pragma once

#include "crkfr/equations/mixture.h"
#include "crkfr/equations/mixture_averaged.h"
#include "crkfr/equations/species_energies.h"
#include "crkfr/numerics/dual.h"

namespace crkfr {

/// Its `Constants::data`.
struct SpeciesData {
  SpeciesEnergies energies;
  MixtureAveraged transport;
};

/// Unless it `is_averaged`, the transport is that of the keys.
template <int dimension, int n_species, bool is_averaged>
class ThermalMixture : public Mixture<ThermalMixture<dimension, n_species, is_averaged>, dimension, n_species> {
  using Base = Mixture<ThermalMixture, dimension, n_species>;
  using At = MixturePoint<Simd, dimension, n_species>;
  using Base::energy, Base::momentum, Base::R, Base::state, Base::sum_of, Base::weighted;
  template <class T>
  using BySpecies = Vec<T, n_species>;

 public:
  static constexpr int dim = dimension;
  using typename Base::Gradient;
  template <class T>
  using State = Vec<T, Base::n_variables>;
  static constexpr bool has_implicit_temperature = true, describes_conversions = false;
  using Fluxes = std::tuple<PressurePreserving, KennedyGruber, Central>;

  template <class T>
  struct Point : MixturePoint<T, dim, n_species> {
    /// ρe = Σ ρ_k by_densities[k] + p by_pressure, whose factors are also its derivatives. See `add_pair_terms`.
    BySpecies<T> by_densities;
    T by_pressure;
  };

  explicit ThermalMixture(Constants &constants)
      : Base(constants), data(static_cast<const SpeciesData *>(constants.data.get())) {
    if (data) std::copy_n(data->energies.gas_constants.begin(), n_species, R.begin());
  }

  Point<Simd> point(const State<Simd> &u) const {
    Point<Simd> a = moving(u);
    set_heat(data->energies.at_energy(&u[0], a.E - this->kinetic_energy(a)), a);
    a.p = a.moles * a.temperature;
    return a;
  }

  /// Only gravity is differentiated.
  Point<Dual> point(const State<Dual> &u) const { return moving(u); }

  Point<Simd> point_of(const State<Simd> &w) const {
    Point<Simd> a;
    this->set_flow(w.template part<n_species>(0), a);
    a.v = w.template part<dim>(momentum);
    a.p = w[energy];
    const SpeciesEnergies::Sums sums = data->energies.at_temperature(&w[0], a.p / a.moles);
    set_heat(sums, a);
    a.E = sums.energy + this->kinetic_energy(a);
    return a;
  }

  State<Simd> conserved(const State<Simd> &w) const { return Base::state_of(point_of(w)); }

  /// It is found anew. A kernel that seldom needs it then does not find it for each point.
  Simd temperature_of(const At &a) const {
    const BySpecies<Simd> partial = a.partial;
    return data->energies.at_energy(&partial[0], a.E - this->kinetic_energy(a)).temperature;
  }
  Simd energy_of(const BySpecies<Simd> &masses, const Simd &temperature) const {
    return data->energies.at_temperature(&masses[0], temperature).energy;
  }

  void add_pair_terms(Point<Simd> &a) const {
    data->energies.energies(a.temperature, &a.by_densities[0]);
    a.by_pressure = a.capacity / a.moles;
    for_each_place<n_species>([&, shift = a.by_pressure * a.temperature](int k) { a.by_densities[k] -= R[k] * shift; });
  }

  /// The thermal energy that passes is that of the densities and the pressure that do, to first order about each side.
  template <class N>
  State<Simd> two_point_flux(PressurePreserving, const Point<Simd> &a, const Point<Simd> &b, const N &n) const {
    const Vec<Simd, dim> v = mean(a.v, b.v);
    const Simd v_n = dot(v, n), mass = mean(a.rho, b.rho) * v_n, p = mean(a.p, b.p);
    const BySpecies<Simd> masses = (0.5 * v_n) * (a.partial + b.partial);
    const Simd heat = dot(a.by_densities + b.by_densities, masses) + (a.by_pressure + b.by_pressure) * (p * v_n);
    return Base::template state<Simd>(masses, mass * v + p * n,
                                      0.5 * (heat + mass * dot(a.v, b.v) + a.p * dot(b.v, n) + b.p * dot(a.v, n)));
  }

  /// With {ρE} for {ρ}{E/ρ}, which would carry the energies of formation otherwise than their species.
  template <class N>
  State<Simd> two_point_flux(KennedyGruber, const At &a, const At &b, const N &n) const {
    State<Simd> flux = this->kennedy_gruber_flux(a, b, n);
    flux[energy] = (mean(a.E, b.E) + mean(a.p, b.p)) * dot(mean(a.v, b.v), n);
    return flux;
  }

  template <class N>
  State<Simd> wave_term(const State<Simd> &w, const State<Simd> &s, const N &n) const {
    return wave_term_of_gas<n_species, dim>(w, s, n, (1. + point_of(w).gamma_less_one) * w[energy]);
  }

  DiffusionTraits diffusion() const { return is_averaged ? DiffusionTraits{true, true, 1} : Base::diffusion(); }

  /// The species take their enthalpy along.
  Gradient diffusive_flux(const At &a, const Gradient &gradient, const EddyViscosity &eddy = {}) const {
    Gradient flux = is_averaged ? averaged_flux(a, gradient, eddy) : this->fickian_flux(a, gradient, eddy);
    BySpecies<Simd> enthalpies;
    data->energies.energies(a.temperature, &enthalpies[0]);
    for_each_place<n_species>([&](int k) { enthalpies[k] += R[k] * a.temperature; });
    for_each_index<dim>([&](int d) { flux[d][energy] += dot(enthalpies, flux[d].template part<n_species>(0)); });
    return flux;
  }

  Simd diffusivity(const At &a, const EddyViscosity &eddy = {}) const {
    if (!is_averaged) return Base::diffusivity(a, eddy);
    const MixtureAveraged::Coefficients<n_species> found = coefficients(a);
    Simd most = max(4. / 3 * found.viscosity, found.conductivity * a.rho / a.capacity);
    for_each_place<n_species>([&](int k) { most = max(most, found.diffusivities[k]); });
    return most * a.volume + Base::diffusivity(a, eddy);
  }

  /// The last is the energy above that at 0 K.
  Vec<Simd, 4> positives(const At &a) const {
    Simd capacity(0.), formation(0.);
    for_each_place<n_species>([&](int k) {
      formation += data->energies.coldest(k)[0] * a.partial[k];
      capacity += data->energies.coldest(k)[1] * a.partial[k];
    });
    return {{a.rho, a.moles, capacity, a.E - this->kinetic_energy(a) - formation}};
  }

  /// −Σ ρ_k s_k, in which a species that is absent has no part.
  __attribute__((noinline)) Simd entropy(const At &a) const {
    BySpecies<Simd> at_unit_density;
    data->energies.entropies(a.temperature, &at_unit_density[0]);
    Simd sum(0.);
    for (int k = 0; k < n_species; ++k)
      sum += a.partial[k] * (R[k] * log(max(a.partial[k], slack_of_shares * a.rho)) - at_unit_density[k]);
    return sum;
  }
  template <class N>
  Simd entropy_flux(const At &a, const N &n) const {
    return entropy(a) * dot(a.v, n);
  }

 private:
  template <class T>
  Point<T> moving(const State<T> &u) const {
    Point<T> a;
    this->set_flow(u.template part<n_species>(0), a);
    a.v = a.volume * u.template part<dim>(momentum);
    a.E = u[energy];
    return a;
  }

  static void set_heat(const SpeciesEnergies::Sums &sums, At &a) {
    a.temperature = sums.temperature;
    a.capacity = sums.capacity;
    a.gamma_less_one = a.moles / sums.capacity;
  }

  MixtureAveraged::Coefficients<n_species> coefficients(const At &a) const {
    return data->transport.at(BySpecies<Simd>::from([&](int k) { return R[k] * a.partial[k]; }), a.temperature);
  }

  /// ρ D_k (Y_k/X_k) ∇X_k, less each species' share of their sum, so that no mass diffuses.
  Gradient averaged_flux(const At &a, const Gradient &gradient, const EddyViscosity &eddy) const {
    const MixtureAveraged::Coefficients<n_species> found = coefficients(a);
    const Simd mixing = (1 / EddyViscosity::prandtl) * eddy.mu, per_moles = 1. / a.moles;
    Gradient flux;
    viscous_flux<momentum>(a.v, found.viscosity + eddy.mu,
                           found.conductivity + mixing * (a.capacity + a.moles) * a.volume, gradient, flux);
    for_each_index<dim>([&](int d) {
      const BySpecies<Simd> slopes = gradient[d].template part<n_species>(0);
      const Simd of_moles = weighted(R, slopes) * per_moles;
      const auto masses = BySpecies<Simd>::from(
          [&](int k) { return found.diffusivities[k] * (slopes[k] - of_moles * a.partial[k]) + mixing * slopes[k]; });
      flux[d].set_part(0, masses - (sum_of(masses) * a.volume) * a.partial);
    });
    return flux;
  }

  const SpeciesData *data;
};

}  // namespace crkfr
