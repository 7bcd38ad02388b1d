// What mixtures of ideal gases at one temperature share: u = (ρ_k of each species, m, E), with p = T Σ ρ_k R_k.
#pragma once

#include "crkfr/equations/gas_waves.h"
#include "crkfr/equations/hllc.h"
#include "crkfr/equations/stocks.h"
#include "crkfr/equations/viscosity.h"

namespace crkfr {

template <class T, int dim, int n_species>
struct MixturePoint {
  Vec<T, n_species> partial;
  T rho, volume;
  Vec<T, dim> v;
  T p, temperature;
  T moles, capacity;  ///< Σ ρ_k R_k and Σ ρ_k c_v,k
  T gamma_less_one, E;
};

/// `Gases` derives from it. It has `point`, `temperature_of(point)`, and `energy_of(masses, T)`, which is Σ ρ_k e_k.
template <class Gases, int dimension, int n_species>
class Mixture : public SystemDefaults {
 public:
  static constexpr const char *name = "gas mixture";
  static constexpr int dim = dimension, n_variables = n_species + dim + 1, n_densities = 3;
  static constexpr int first_diffused = 0, n_diffused = n_variables;
  /// ρ_k R_k, which is in proportion to the moles.
  static constexpr int n_stocks = n_species;
  static constexpr bool has_source = true;
  using FaceFluxes = std::tuple<Rusanov, Contact>;
  using Gradient = ByDirection<Simd, n_diffused, dim>;

  template <class T>
  using State = Vec<T, n_variables>;
  template <class T>
  using BySpecies = Vec<T, n_species>;

  template <class T>
  using Point = MixturePoint<T, dim, n_species>;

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

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return state(a.partial, a.v, a.p);
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    const T v_n = dot(a.v, n);
    return state<T>(v_n * a.partial, T(a.rho * v_n) * a.v + a.p * n, (a.E + a.p) * v_n);
  }

  template <class T, class N>
  State<T> kennedy_gruber_flux(const Point<T> &a, const Point<T> &b, const N &n) const {
    const Vec<T, dim> v = mean(a.v, b.v);
    const T v_n = dot(v, n), mass = mean(a.rho, b.rho) * v_n, p = mean(a.p, b.p);
    return state<T>(v_n * mean(a.partial, b.partial), mass * v + p * n,
                    mass * mean(T(a.E * a.volume), T(b.E * b.volume)) + p * v_n);
  }

  template <class N>
  State<Simd> face_correction(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n,
                              const Simd &speed) const {
    return HllcFan(a, b, sound_squared(a), sound_squared(b), n)
        .template correction<momentum, dim>(state_of(a), state_of(b), speed);
  }

  static State<Simd> state_of(const Point<Simd> &a) { return state(a.partial, a.rho * a.v, a.E); }

  State<Simd> bounded(State<Simd> w) const {
    for_each_place<n_species>([&](int k) { w[k] = max(w[k], Simd(0.)); });
    return w;
  }

  static constexpr int first_diffused_velocity = n_species;
  DiffusionTraits diffusion() const { return {transport.is_active(), transport.is_viscous(), 1}; }
  void set_medium(const Medium &medium) { transport.medium = medium; }
  /// The mass fractions, v and T.
  Vec<Simd, n_diffused> diffused(const Point<Simd> &a) const { return state(a.volume * a.partial, a.v, a.temperature); }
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

  Vec<Simd, 4> reported(const Point<Simd> &a) const { return {{a.rho, a.rho, a.rho, a.p}}; }
  Bulk<Simd, dim> bulk(const Point<Simd> &a) const { return {a.rho, a.v, a.p, a.p}; }
  Simd indicator(const Point<Simd> &a) const { return a.rho * a.p; }
  Simd kinetic_energy(const Point<Simd> &a) const { return 0.5 * a.rho * dot(a.v, a.v); }

  Thermal thermal(const Point<Simd> &a) const {
    return {a.temperature, (a.E - kinetic_energy(a) + a.p) * a.volume, sound_squared(a),
            (a.capacity + a.moles) * a.volume};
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
    return flux +
           exchange(cuts + share * room, mean(a.v, b.v), mean(gases().temperature_of(a), gases().temperature_of(b)));
  }

  /// Scales the mole fractions towards their means. A trace of one species must not flatten the others, so each is
  /// first traded against the commonest alone.
  void confine(Nodes u, const SimdArray &weights) const {
    const State<Simd> middle = mean_state<n_variables>(u, weights);
    const Point<Simd> at = gases().point(middle);
    const BySpecies<Simd> means = (1. / at.moles) * stocks(middle), is_commonest = commonest(means);
    const BySpecies<Simd> own = shares_below_zero(u, means);
    scale(u, at, means, [&](const BySpecies<Simd> &deviations) {
      const auto cuts = BySpecies<Simd>::from([&](int k) { return (1. - is_commonest[k]) * own[k] * deviations[k]; });
      return sum_of(cuts) * is_commonest - cuts;
    });
    const Simd common = dot(is_commonest, shares_below_zero(u, means));
    if (any(common > Simd(0.)))
      scale(u, at, means, [&](const BySpecies<Simd> &deviations) { return -common * deviations; });
    clip_rounding(u, slack_of_shares * at.rho);
  }

 protected:
  static constexpr int momentum = n_species, energy = n_species + dimension;
  using Numbers = std::array<double, n_species>;

  explicit Mixture(Constants &constants) : gravity(constants, dim), transport(constants) {
    per_schmidt = 1 / constants.number(schmidt_key());
    if (!transport.is_viscous()) constants.has_no_effect("without Viscosity");
  }

  /// Sets all that the temperature has no part in.
  template <class T>
  void set_flow(const BySpecies<T> &partial, Point<T> &a) const {
    a.partial = partial;
    a.rho = sum_of(partial);
    a.volume = 1. / a.rho;
    a.moles = weighted(R, partial);
  }

  /// With the viscosity's law, and the Prandtl and Schmidt numbers. It lacks the enthalpy that the species take along.
  Gradient fickian_flux(const Point<Simd> &a, const Gradient &gradient, const EddyViscosity &eddy) const {
    const Simd mu = transport.viscosity(a.temperature), mixing = (1 / EddyViscosity::prandtl) * eddy.mu;
    const Simd conductivity =
        (transport.per_prandtl * mu + mixing) * (a.capacity + a.moles) * a.volume + transport.conductivity();
    Gradient flux;
    viscous_flux<momentum>(a.v, mu + eddy.mu, conductivity, gradient, flux);
    for_each_index<dim>(
        [&](int d) { flux[d].set_part(0, (per_schmidt * mu + mixing) * gradient[d].template part<n_species>(0)); });
    return flux;
  }

  static Simd sound_squared(const Point<Simd> &a) { return (1. + a.gamma_less_one) * a.p * a.volume; }

  template <class T>
  static T sum_of(const BySpecies<T> &values) {
    T sum = values[0];
    for_each_place<n_species - 1>([&](int k) { sum += values[k + 1]; });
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
  Numbers R = {};

 private:
  const Gases &gases() const { return static_cast<const Gases &>(*this); }

  static void clip_rounding(Nodes u, const Simd &slack) {
    for_each_entry(u.columns(0, n_species), [&](int node, int k) {
      u[node][k] = select(u[node][k] > -slack, max(u[node][k], Simd(0.)), u[node][k]);
    });
  }

  /// The change of the state that goes with a change of the moles, at a fixed velocity and temperature.
  State<Simd> exchange(const BySpecies<Simd> &moles, const Vec<Simd, dim> &v, const Simd &temperature) const {
    const auto masses = BySpecies<Simd>::from([&](int k) { return (1 / R[k]) * moles[k]; });
    const Simd mass = sum_of(masses);
    return state<Simd>(masses, mass * v, gases().energy_of(masses, temperature) + 0.5 * mass * dot(v, v));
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
      for_each_place<n_species>([&](int k) { least[k] = min(least[k], fractions[k]); });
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
};

}  // namespace crkfr
