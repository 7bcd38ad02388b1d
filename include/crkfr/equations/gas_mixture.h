// A mixture of ideal gases whose heat capacities are constant: ρe = T Σ ρ_k c_k.
#pragma once

#include "crkfr/equations/mixture.h"

namespace crkfr {

template <int dimension, int n_species>
class GasMixture : public Mixture<GasMixture<dimension, n_species>, dimension, n_species> {
  using Base = Mixture<GasMixture, dimension, n_species>;
  using Base::energy, Base::momentum, Base::R, Base::state, Base::sum_of, Base::weighted;
  template <class T>
  using BySpecies = Vec<T, n_species>;

 public:
  static constexpr int dim = dimension;
  using typename Base::Gradient;
  template <class T>
  using State = Vec<T, Base::n_variables>;
  template <class T>
  using Point = MixturePoint<T, dim, n_species>;
  using Fluxes = std::tuple<EntropyConservative, KennedyGruber, Central>;

  static Key gas_constants_key() {
    return {"Gas constants", Key::required, "The species' specific gas constants: p = T times the sum of rho_k R_k.",
            Range::above(0)};
  }

  explicit GasMixture(Constants &constants) : Base(constants) {
    const std::vector<double> gammas = constants.numbers(gamma_key(), n_species),
                              given = constants.numbers(gas_constants_key(), n_species);
    for (int k = 0; k < n_species; ++k) {
      R[k] = given[k];
      c[k] = given[k] / (gammas[k] - 1);
    }
  }

  template <class T>
  Point<T> point(const State<T> &u) const {
    Point<T> a;
    this->set_flow(u.template part<n_species>(0), a);
    a.v = a.volume * u.template part<dim>(momentum);
    a.E = u[energy];
    a.capacity = weighted(c, a.partial);
    const T per_capacity = 1. / a.capacity;
    a.temperature = per_capacity * (a.E - 0.5 * dot(u.template part<dim>(momentum), a.v));
    a.p = a.moles * a.temperature;
    a.gamma_less_one = a.moles * per_capacity;
    return a;
  }

  template <class T>
  State<T> conserved(const State<T> &w) const {
    const BySpecies<T> partial = w.template part<n_species>(0);
    const Vec<T, dim> v = w.template part<dim>(momentum), m = sum_of(partial) * v;
    return Base::template state<T>(partial, m,
                                   w[energy] * weighted(c, partial) / weighted(R, partial) + 0.5 * dot(m, v));
  }

  static Simd temperature_of(const Point<Simd> &a) { return a.temperature; }
  Simd energy_of(const BySpecies<Simd> &masses, const Simd &temperature) const {
    return weighted(c, masses) * temperature;
  }

  /// Ranocha's flux, with a logarithmic mean for each species.
  template <class N>
  State<Simd> two_point_flux(EntropyConservative, const Point<Simd> &a, const Point<Simd> &b, const N &n) const {
    const Vec<Simd, dim> v = mean(a.v, b.v);
    const Means means = logarithmic_means_of(a, b);
    const BySpecies<Simd> masses = dot(v, n) * means.partial;
    const Simd mass = sum_of(masses), &temperature = means.temperature;
    return Base::template state<Simd>(
        masses, mass * v + mean(a.p, b.p) * n,
        0.5 * (mass * dot(a.v, b.v) + a.p * dot(b.v, n) + b.p * dot(a.v, n)) + weighted(c, masses) * temperature);
  }

  template <class T, class N>
  State<T> two_point_flux(KennedyGruber, const Point<T> &a, const Point<T> &b, const N &n) const {
    return this->kennedy_gruber_flux(a, b, n);
  }

  template <class N>
  State<Simd> wave_term(const State<Simd> &w, const State<Simd> &s, const N &n) const {
    const BySpecies<Simd> partial = w.template part<n_species>(0);
    return wave_term_of_gas<n_species, dim>(w, s, n, (1. + weighted(R, partial) / weighted(c, partial)) * w[energy]);
  }

  /// The species diffuse by Fick's law, and take their enthalpy along.
  Gradient diffusive_flux(const Point<Simd> &a, const Gradient &gradient, const EddyViscosity &eddy = {}) const {
    Gradient flux = this->fickian_flux(a, gradient, eddy);
    for_each_index<dim>([&](int d) {
      const BySpecies<Simd> masses = flux[d].template part<n_species>(0);
      flux[d][energy] += a.temperature * (weighted(c, masses) + weighted(R, masses));
    });
    return flux;
  }

  Vec<Simd, 4> positives(const Point<Simd> &a) const {
    return {{a.rho, a.moles, a.capacity, a.E - this->kinetic_energy(a)}};
  }

  /// −Σ ρ_k (c_k ln T − R_k ln ρ_k), in which a species that is absent has no part.
  template <class T>
  T entropy(const Point<T> &a) const {
    const auto terms = BySpecies<T>::from(
        [&](int k) -> T { return a.partial[k] * log(max(a.partial[k], T(slack_of_shares * a.rho))); });
    return weighted(R, terms) - a.capacity * log(a.temperature);
  }
  template <class N>
  Simd entropy_flux(const Point<Simd> &a, const N &n) const {
    return entropy(a) * dot(a.v, n);
  }

 private:
  /// The logarithmic mean vanishes with either density, and would halt a species at its front. So below this ratio of
  /// the two it passes over to the arithmetic one. At 0.01, that passage would be too steep for the step.
  static constexpr double least_ratio = 0.1;

  /// Of the densities, and the inverse of that of 1/T.
  struct Means {
    BySpecies<Simd> partial;
    Simd temperature;
  };

  /// The series serve most pairs, so that all species share one branch.
  static Means logarithmic_means_of(const Point<Simd> &a, const Point<Simd> &b) {
    using namespace logarithmic;
    const Simd negligible = slack_of_shares * (a.rho + b.rho), per_sum = 1. / (a.temperature + b.temperature),
               g = (a.temperature - b.temperature) * per_sum;
    Simd widest = g * g;
    Means means = {{}, 2. * a.temperature * b.temperature * per_sum * evaluate(atanh_over_f, widest)};
    for_each_place<n_species>([&](int k) {
      const Simd f2 = square_of_contrast(a.partial[k], b.partial[k], negligible);
      means.partial[k] = mean(a.partial[k], b.partial[k]) * evaluate(f_over_atanh, f2);
      widest = max(widest, f2);
    });
    if (__builtin_expect(any(widest > Simd(series_limit)), 0))
      return mended(means, {a.partial, a.temperature}, {b.partial, b.temperature}, negligible);
    return means;
  }

  static Simd square_of_contrast(const Simd &a, const Simd &b, const Simd &negligible) {
    const Simd f = select(max(a, b) > negligible, (a - b) / (a + b), Simd(0.));
    return f * f;
  }

  /// A lane that the series suit keeps them, so that not even its rounding depends on the other lanes.
  __attribute__((noinline, flatten)) static Means mended(Means means, Means a, Means b, Simd negligible) {
    const Simd limit(logarithmic::series_limit);
    for (int k = 0; k < n_species; ++k)
      if (const Mask far = square_of_contrast(a.partial[k], b.partial[k], negligible) > limit; any(far))
        means.partial[k] = select(far, mean_density(a.partial[k], b.partial[k], negligible), means.partial[k]);
    if (const Mask far = square_of_contrast(a.temperature, b.temperature, Simd(0.)) > limit; any(far))
      means.temperature = select(far, a.temperature * b.temperature / logarithmic_mean(a.temperature, b.temperature),
                                 means.temperature);
    return means;
  }

  static Simd mean_density(const Simd &a, const Simd &b, const Simd &negligible) {
    const Simd high = max(a, b), low = min(a, b), floor = least_ratio * high;
    const Mask is_present = (low > Simd(0.)) & (high > negligible);
    const Simd one = select(is_present, high, Simd(1.)), other = select(is_present, max(low, floor), Simd(1.));
    Simd shortfall = logarithmic_mean(one, other) - mean(one, other);
    if (const Mask is_faint = is_present & (low < floor); __builtin_expect(any(is_faint), 0))
      shortfall *= select(is_faint, low / floor, Simd(1.));
    return mean(a, b) + shortfall;
  }

  typename Base::Numbers c = {};
};

}  // namespace crkfr
