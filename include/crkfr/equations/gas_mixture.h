// A mixture of ideal gases at one temperature: u = (ρ_k of each species, m, E), with p = T Σ ρ_k R_k and
// ρe = T Σ ρ_k c_k.
#pragma once

#include "crkfr/equations/gas_waves.h"
#include "crkfr/equations/hllc.h"
#include "crkfr/equations/stocks.h"
#include "crkfr/equations/viscosity.h"

namespace crkfr {

template <int dimension, int n_species>
class GasMixture : public SystemDefaults {
  static constexpr int momentum = n_species, energy = n_species + dimension;

 public:
  static constexpr const char *name = "gas mixture";
  static constexpr int dim = dimension, n_variables = n_species + dim + 1, n_densities = 3;
  static constexpr int first_diffused = 0, n_diffused = n_variables;
  /// ρ_k R_k, which is in proportion to the moles.
  static constexpr int n_stocks = n_species;
  static constexpr bool has_source = true;
  using Fluxes = std::tuple<EntropyConservative, KennedyGruber, Central>;
  using FaceFluxes = std::tuple<Rusanov, Contact>;
  using Gradient = ByDirection<Simd, n_diffused, dim>;

  template <class T>
  using State = Vec<T, n_variables>;
  template <class T>
  using BySpecies = Vec<T, n_species>;

  template <class T>
  struct Point {
    BySpecies<T> partial;
    T rho, volume;
    Vec<T, dim> v;
    T p, temperature;
    T moles, capacity;  ///< Σ ρ_k R_k and Σ ρ_k c_k
    T gamma_less_one, E;
  };

  static std::vector<Field> fields(int count = n_species) {
    std::vector<Field> all;
    for (int k = 1; k <= count; ++k) all.push_back({Field::partial, "rho", "rho", 1, "_" + std::to_string(k)});
    all.insert(all.end(), {{Field::velocity, "v", "m", dim}, {Field::positive, "p", "E"}});
    return all;
  }

  /// Unlike the pressure, each is concave in the state, which scaling needs.
  static std::vector<std::string> positive_names(int = n_species) {
    return {"density", "number of moles", "heat capacity", "thermal energy"};
  }

  static std::vector<Total> totals(int count = n_species) {
    Total mass = {"rho", {}};
    for (int k = 0; k < count; ++k) mass.terms.emplace_back(k, 1);
    return {mass};
  }

  static Key gas_constants_key() {
    return {"Gas constants", Key::required, "The species' specific gas constants: p = T times the sum of rho_k R_k.",
            Range::above(0)};
  }

  explicit GasMixture(Constants &constants) : gravity(constants, dim), transport(constants) {
    per_schmidt = 1 / constants.number(schmidt_key());
    if (!transport.is_viscous()) constants.has_no_effect("without Viscosity");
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
    a.partial = u.template part<n_species>(0);
    a.rho = sum_of(a.partial);
    a.volume = 1. / a.rho;
    a.v = a.volume * u.template part<dim>(momentum);
    a.E = u[energy];
    a.moles = weighted(R, a.partial);
    a.capacity = weighted(c, a.partial);
    const T per_capacity = 1. / a.capacity;
    a.temperature = per_capacity * (a.E - 0.5 * dot(u.template part<dim>(momentum), a.v));
    a.p = a.moles * a.temperature;
    a.gamma_less_one = a.moles * per_capacity;
    return a;
  }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return state(a.partial, a.v, a.p);
  }

  template <class T>
  State<T> conserved(const State<T> &w) const {
    const BySpecies<T> partial = w.template part<n_species>(0);
    const Vec<T, dim> v = w.template part<dim>(momentum), m = sum_of(partial) * v;
    return state<T>(partial, m, w[energy] * weighted(c, partial) / weighted(R, partial) + 0.5 * dot(m, v));
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    const T v_n = dot(a.v, n);
    return state<T>(v_n * a.partial, T(a.rho * v_n) * a.v + a.p * n, (a.E + a.p) * v_n);
  }

  /// Ranocha's flux, with a logarithmic mean for each species.
  template <class N>
  State<Simd> two_point_flux(EntropyConservative, const Point<Simd> &a, const Point<Simd> &b, const N &n) const {
    const Vec<Simd, dim> v = mean(a.v, b.v);
    const Means means = logarithmic_means_of(a, b);
    const BySpecies<Simd> masses = dot(v, n) * means.partial;
    const Simd mass = sum_of(masses), &temperature = means.temperature;
    return state<Simd>(
        masses, mass * v + mean(a.p, b.p) * n,
        0.5 * (mass * dot(a.v, b.v) + a.p * dot(b.v, n) + b.p * dot(a.v, n)) + weighted(c, masses) * temperature);
  }

  template <class T, class N>
  State<T> two_point_flux(KennedyGruber, const Point<T> &a, const Point<T> &b, const N &n) const {
    const Vec<T, dim> v = mean(a.v, b.v);
    const T v_n = dot(v, n), mass = mean(a.rho, b.rho) * v_n, p = mean(a.p, b.p);
    return state<T>(v_n * mean(a.partial, b.partial), mass * v + p * n,
                    mass * mean(T(a.E * a.volume), T(b.E * b.volume)) + p * v_n);
  }

  template <class N>
  State<Simd> face_correction(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n,
                              const Simd &speed) const {
    const auto state_at = [](const Point<Simd> &at) { return state(at.partial, at.rho * at.v, at.E); };
    return HllcFan(a, b, sound_squared(a), sound_squared(b), n)
        .template correction<momentum, dim>(state_at(a), state_at(b), speed);
  }

  template <class N>
  State<Simd> wave_term(const State<Simd> &w, const State<Simd> &s, const N &n) const {
    const BySpecies<Simd> partial = w.template part<n_species>(0);
    return wave_term_of_gas<n_species, dim>(w, s, n, (1. + weighted(R, partial) / weighted(c, partial)) * w[energy]);
  }

  State<Simd> bounded(State<Simd> w) const {
    for_each_index<n_species>([&](int k) { w[k] = max(w[k], Simd(0.)); });
    return w;
  }

  static constexpr int first_diffused_velocity = momentum;
  DiffusionTraits diffusion() const { return {transport.is_active(), transport.is_viscous(), 1}; }
  void set_medium(const Medium &medium) { transport.medium = medium; }
  /// The mass fractions, v and T.
  Vec<Simd, n_diffused> diffused(const Point<Simd> &a) const { return state(a.volume * a.partial, a.v, a.temperature); }
  /// The species diffuse by Fick's law, and take their enthalpy along.
  Gradient diffusive_flux(const Point<Simd> &a, const Gradient &gradient, const EddyViscosity &eddy = {}) const {
    const Simd mu = transport.viscosity(a.temperature), mixing = (1 / EddyViscosity::prandtl) * eddy.mu;
    const Simd conductivity =
        (transport.per_prandtl * mu + mixing) * (a.capacity + a.moles) * a.volume + transport.conductivity();
    Gradient flux;
    viscous_flux<momentum>(a.v, mu + eddy.mu, conductivity, gradient, flux);
    for_each_index<dim>([&](int d) {
      const BySpecies<Simd> masses = (per_schmidt * mu + mixing) * gradient[d].template part<n_species>(0);
      flux[d].set_part(0, masses);
      flux[d][energy] += a.temperature * (weighted(c, masses) + weighted(R, masses));
    });
    return flux;
  }
  Simd diffusivity(const Point<Simd> &a, const EddyViscosity &eddy = {}) const {
    const auto fastest = [&](double per_prandtl, double of_species) {
      return max(Simd(std::max(4. / 3, of_species)), per_prandtl * (1. + a.gamma_less_one));
    };
    return (max(fastest(transport.per_prandtl, per_schmidt) * transport.viscosity(a.temperature),
                transport.conductivity() * a.rho / a.capacity) +
            fastest(1 / EddyViscosity::prandtl, 1 / EddyViscosity::prandtl) * eddy.mu) *
           a.volume;
  }

  bool source_is_active() const { return gravity.is_active(); }
  template <class T>
  State<T> source(const Point<T> &a) const {
    const Vec<T, dim> force = gravity.force_on(a.rho);
    return state<T>(BySpecies<T>::zero(), force, dot(a.v, force));
  }

  template <class N>
  Simd flow_speed(const Point<Simd> &a, const N &n) const {
    return abs(dot(a.v, n));
  }
  template <class N>
  Simd wave_speed(const Point<Simd> &a, const N &) const {
    return sqrt(sound_squared(a));
  }

  Vec<Simd, 4> positives(const Point<Simd> &a) const { return {{a.rho, a.moles, a.capacity, a.E - kinetic_energy(a)}}; }
  Vec<Simd, 4> reported(const Point<Simd> &a) const { return {{a.rho, a.rho, a.rho, a.p}}; }
  Bulk<Simd, dim> bulk(const Point<Simd> &a) const { return {a.rho, a.v, a.p, a.p}; }
  Simd indicator(const Point<Simd> &a) const { return a.rho * a.p; }
  Simd kinetic_energy(const Point<Simd> &a) const { return 0.5 * a.rho * dot(a.v, a.v); }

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

  BySpecies<Simd> stocks(const State<Simd> &u) const {
    return BySpecies<Simd>::from([&](int k) { return R[k] * u[k]; });
  }

  /// What one species may not carry, the others do, in proportion to the room that they have left.
  State<Simd> rationed(const State<Simd> &flux, const Point<Simd> &a, const Point<Simd> &b, const Simd &,
                       Rations<n_stocks> rations) const {
    const BySpecies<Simd> given = stocks(flux);
    rations.allow(sum_of(given), 0, n_species);
    const auto cuts = BySpecies<Simd>::from([&](int k) { return rations.correction(k, given[k]); });
    const Simd lacking = -sum_of(cuts);
    if (!any(dot(cuts, cuts) > Simd(0.))) return flux;
    const auto room = BySpecies<Simd>::from([&](int k) {
      const Simd kept = given[k] + cuts[k];
      return max(select(lacking > Simd(0.), rations.leaving[k] - kept, kept + rations.entering[k]), Simd(0.));
    });
    const Simd share = select(sum_of(room) > Simd(0.), lacking / sum_of(room), Simd(0.));
    return flux + exchange(cuts + share * room, mean(a.v, b.v), mean(a.temperature, b.temperature));
  }

  /// Scales the mole fractions towards their means. A trace of one species must not flatten the others, so each is
  /// first traded against the commonest alone.
  void confine(Nodes u, const SimdArray &weights) const {
    const State<Simd> middle = mean_state<n_variables>(u, weights);
    const Point<Simd> at = point(middle);
    const BySpecies<Simd> means = (1. / at.moles) * stocks(middle), is_commonest = commonest(means);
    const BySpecies<Simd> own = shares_below_zero(u, means);
    scale(u, at, means, [&](const BySpecies<Simd> &deviations) {
      const auto cuts = BySpecies<Simd>::from([&](int k) { return (1. - is_commonest[k]) * own[k] * deviations[k]; });
      return sum_of(cuts) * is_commonest - cuts;
    });
    const Simd common = dot(is_commonest, shares_below_zero(u, means));
    if (any(common > Simd(0.)))
      scale(u, at, means, [&](const BySpecies<Simd> &deviations) { return -common * deviations; });
  }

 private:
  using Numbers = std::array<double, n_species>;

  static Simd sound_squared(const Point<Simd> &a) { return (1. + a.gamma_less_one) * a.p * a.volume; }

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
    for_each_index<n_species>([&](int k) {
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

  /// The change of the state that goes with a change of the moles, at a fixed velocity and temperature.
  State<Simd> exchange(const BySpecies<Simd> &moles, const Vec<Simd, dim> &v, const Simd &temperature) const {
    const auto masses = BySpecies<Simd>::from([&](int k) { return (1 / R[k]) * moles[k]; });
    const Simd mass = sum_of(masses);
    return state<Simd>(masses, mass * v, weighted(c, masses) * temperature + 0.5 * mass * dot(v, v));
  }

  /// 1 for the first of the greatest, and 0 for the others.
  static BySpecies<Simd> commonest(const BySpecies<Simd> &fractions) {
    Simd most = fractions[0], left(1.);
    for (const Simd &fraction : fractions.entries) most = max(most, fraction);
    BySpecies<Simd> flags;
    for (int k = 0; k < n_species; ++k) left -= flags[k] = select(fractions[k] == most, left, Simd(0.));
    return flags;
  }

  /// They are 0 in a cell with a node that has no moles at all, which is for the positivity limiter to mend.
  BySpecies<Simd> shares_below_zero(ConstNodes u, const BySpecies<Simd> &means) const {
    BySpecies<Simd> least = BySpecies<Simd>::zero();
    Mask has_moles = all_lanes();
    for (int node = 0; node < u.n_nodes(); ++node) {
      const BySpecies<Simd> moles = stocks(u.vector<n_variables>(node)), fractions = (1. / sum_of(moles)) * moles;
      has_moles = has_moles & (sum_of(moles) > Simd(0.));
      for_each_index<n_species>([&](int k) { least[k] = min(least[k], fractions[k]); });
    }
    return BySpecies<Simd>::from(
        [&](int k) { return select(has_moles, share_below(Simd(0.), least[k], means[k]), Simd(0.)); });
  }

  /// `change` gets what a node has of each species beyond the mean's fraction, and gives the change of its moles.
  template <class Change>
  void scale(Nodes u, const Point<Simd> &at, const BySpecies<Simd> &means, const Change &change) const {
    for (int node = 0; node < u.n_nodes(); ++node) {
      const BySpecies<Simd> moles = stocks(u.vector<n_variables>(node));
      u.vector<n_variables>(node) += exchange(change(moles - sum_of(moles) * means), at.v, at.temperature);
    }
  }

  template <class T>
  static T sum_of(const BySpecies<T> &values) {
    T sum = values[0];
    for_each_index<n_species - 1>([&](int k) { sum += values[k + 1]; });
    return sum;
  }
  template <class T>
  static T weighted(const Numbers &weights, const BySpecies<T> &values) {
    return sum_of(BySpecies<T>::from([&](int k) -> T { return weights[k] * values[k]; }));
  }

  template <class T>
  static State<T> state(const BySpecies<T> &masses, const Vec<T, dim> &m, const T &E) {
    State<T> u;
    u.set_part(0, masses);
    u.set_part(momentum, m);
    u[energy] = E;
    return u;
  }

  Gravity<dim> gravity;
  Transport transport;
  double per_schmidt = 1;
  Numbers R = {}, c = {};
};

}  // namespace crkfr
