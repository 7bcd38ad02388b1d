// Two stiffened gases that do not mix, in the five equations of Allaire, Clerc and Kokh (2002):
// u = (φρ₁, (1 − φ)ρ₂, m, E, φ), with ρe = G p + P, where G and P are linear in the first phase's share φ of the
// volume.
#pragma once

#include "crkfr/equations/gas.h"
#include "crkfr/equations/gas_waves.h"
#include "crkfr/equations/hllc.h"
#include "crkfr/equations/stocks.h"

namespace crkfr {

template <int dimension>
class TwoPhases : public SystemDefaults {
  static constexpr int momentum = 2, energy = dimension + 2, share = dimension + 3;

 public:
  static constexpr const char *name = "two phases";
  static constexpr int dim = dimension, n_variables = dim + 4, n_densities = 2;
  static constexpr bool has_product = true, has_source = true, has_interfaces = true;
  /// The phases' masses, and their volumes.
  static constexpr int n_stocks = 4;
  /// So that a phase's own density, which is the ratio of its two stocks, keeps a meaning.
  static constexpr double least_stock = 0.01;
  using Fluxes = std::tuple<KennedyGruber, Central>;
  using FaceFluxes = std::tuple<Rusanov, Contact>;

  template <class T>
  using State = Vec<T, n_variables>;

  template <class T>
  struct Point {
    Vec<T, 2> partial;
    T rho;
    Vec<T, dim> v;
    T p, phi, G;
    T thermal;  ///< ρe
  };

  static std::vector<Field> fields() {
    return {{Field::partial, "rho", "phi_rho", 1, "_1"},
            {Field::partial, "rho", "phi_rho", 1, "_2"},
            {Field::velocity, "v", "m", dim},
            {Field::positive, "p", "E"},
            {Field::fraction, "phi", "phi"}};
  }
  static std::vector<std::string> positive_names() {
    return {"density", "mean of 1/(gamma - 1)", "pressure plus stiffness"};
  }
  static std::vector<Total> totals() { return {{"rho", {{0, 1}, {1, 1}}}}; }

  explicit TwoPhases(Constants &constants) : gravity(constants, dim) {
    Key gamma = gamma_key();
    gamma.fallback = Key::required;
    const std::vector<double> gammas = constants.numbers(gamma, 2);
    const std::vector<double> given = constants.numbers(
        {"Stiffness", "0, 0", "Each phase's pi in p = (gamma - 1) rho e - gamma pi. It is 0 for an ideal gas.",
         Range::at_least(0)},
        2);
    for (int k = 0; k < 2; ++k) {
      stiffness[k] = given[k];
      G[k] = 1 / (gammas[k] - 1);
      P[k] = gammas[k] * given[k] * G[k];
    }
  }

  template <class T>
  Point<T> point(const State<T> &u) const {
    const T rho = u[0] + u[1], mixed_G = mixed(G, u[share]);
    const Vec<T, dim> m = u.template part<dim>(momentum), v = T(1. / rho) * m;
    const T thermal = u[energy] - 0.5 * dot(m, v);
    return {u.template part<2>(0), rho, v, (thermal - mixed(P, u[share])) / mixed_G, u[share], mixed_G, thermal};
  }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return state<T>({{own_density<T>(a.partial[0], a.phi), own_density<T>(a.partial[1], 1. - a.phi)}}, a.v, a.p, a.phi);
  }

  template <class T>
  State<T> conserved(State<T> w) const {
    w[0] *= w[share];
    w[1] *= 1. - w[share];
    return from_sloped(w);
  }

  /// The subcells take slopes of the partial densities, which unlike the phases' own have a value everywhere.
  State<Simd> sloped(const Point<Simd> &a) const { return state(a.partial, a.v, a.p, a.phi); }
  template <class T>
  State<T> from_sloped(const State<T> &w) const {
    const Vec<T, dim> v = w.template part<dim>(momentum), m = T(w[0] + w[1]) * v;
    return state<T>(w.template part<2>(0), m, mixed(G, w[share]) * w[energy] + mixed(P, w[share]) + 0.5 * dot(m, v),
                    w[share]);
  }

  template <class N>
  State<Simd> wave_term(const State<Simd> &w, const State<Simd> &s, const N &n) const {
    return wave_term_of_gas<2, dim>(w, s, n, w[energy] + (w[energy] + mixed(P, w[share])) / mixed(G, w[share]));
  }

  /// Each phase keeps its own density.
  State<Simd> bounded(State<Simd> w) const {
    w[0] = max(w[0], Simd(0.)) / max(w[share], Simd(1.));
    w[1] = max(w[1], Simd(0.)) / max(1. - w[share], Simd(1.));
    w[share] = min(max(w[share], Simd(0.)), Simd(1.));
    return w;
  }

  /// These equations squeeze both phases alike, so gas that shares a subcell with a liquid would never yield, and a
  /// bubble would not collapse. So within an interface each phase takes its own pressure from the step, and they then
  /// trade volume until those agree (Saurel, Petitpas and Berry, 2009). That is Kapila's model. `slope` is of φ.
  State<Simd> stepped(const State<Simd> &start, State<Simd> u, const Vec<Simd, 3> &slope, double) const {
    const Simd phi = u[share], purity = min(phi, 1. - phi);
    const Simd sharpness = min(8. * sqrt(dot(slope, slope)) / purity - 1., Simd(1.));
    const Point<Simd> a = point(start), b = point(u);
    const Vec<Simd, 2> firm = {{a.p + stiffness[0], a.p + stiffness[1]}},
                       gamma = {{Simd(1 + 1 / G[0]), Simd(1 + 1 / G[1])}};
    const Mask acts = (purity > Simd(least_volume)) & (sharpness > Simd(0.)) & (min(firm[0], firm[1]) > Simd(0.));
    if (!any(acts)) return u;
    const Simd squeeze = (b.p - a.p) * b.G / ((b.G + 1.) * a.p + mixed(P, phi));
    const auto rise = Vec<Simd, 2>::from([&](int k) { return max(gamma[k] * squeeze, Simd(-0.9)) * firm[k]; });
    // The common rise q has Σ φ_k (rise_k − q)/(γ_k (firm_k + q)) = 0.
    const Simd first = phi / gamma[0], second = (1. - phi) / gamma[1];
    const Simd linear = first * (firm[1] - rise[0]) + second * (firm[0] - rise[1]),
               constant = first * rise[0] * firm[1] + second * rise[1] * firm[0];
    const Simd root = sqrt(linear * linear + 4. * (first + second) * constant);
    const Simd q =
        select(linear > Simd(0.), 2. * constant / (linear + root), (root - linear) / (2. * (first + second)));
    const Simd change = sharpness * first * (rise[0] - q) / (firm[0] + q);
    u[share] += select(acts & (abs(change) < Simd(1.)), change, Simd(0.));
    return u;
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    const T v_n = dot(a.v, n), mass = a.rho * v_n;
    return state<T>(v_n * a.partial, mass * a.v + a.p * n, 0.5 * mass * dot(a.v, a.v) + (a.thermal + a.p) * v_n, T(0.));
  }

  /// It preserves kinetic energy, and is linear in all that jumps at an interface. As at a real one, the velocity is
  /// mostly the heavier node's and the pressure the lighter one's. Plain means would couple water's stiffness to air's
  /// inertia, in a wave much too fast for the step.
  template <class T, class N>
  State<T> two_point_flux(KennedyGruber, const Point<T> &a, const Point<T> &b, const N &n) const {
    const T of_b = b.rho / (a.rho + b.rho), v_a = dot(a.v, n), v_b = dot(b.v, n);
    const T v_n = v_a + of_b * (v_b - v_a), mass = mean(a.rho, b.rho) * v_n;
    const T work = b.p * v_a + of_b * (a.p * v_b - b.p * v_a);
    return state<T>(v_n * mean(a.partial, b.partial), mass * mean(a.v, b.v) + T(b.p + of_b * (a.p - b.p)) * n,
                    0.5 * mass * dot(a.v, b.v) + work + mean(a.thermal, b.thermal) * v_n, T(0.));
  }

  /// v·∇φ is taken as ∇·(φv) − φ ∇·v, with the means that the flux of ρe has. Then a node's pressure answers to ∇·v
  /// with its own stiffness. With another velocity here, air beside water would get the water's, and sound would grow.
  template <class T, class N>
  State<T> product(KennedyGruber, const Point<T> &a, const Point<T> &b, const N &n) const {
    const T of_b = b.rho / (a.rho + b.rho), v_a = dot(a.v, n);
    return product_at<T>(a, b, v_a + of_b * (dot(b.v, n) - v_a));
  }
  template <class T, class N>
  State<T> product(Central, const Point<T> &a, const Point<T> &b, const N &n) const {
    return product_at<T>(a, b, dot(b.v, n));
  }
  /// Where φ moves from a towards b at this velocity. A pure phase stays pure to the bit.
  template <class T>
  static State<T> product_at(const Point<T> &a, const Point<T> &b, const T &velocity) {
    State<T> result = State<T>::from([](int) { return T(-0.); });
    result[share] = 0.5 * velocity * (b.phi - a.phi);
    return result;
  }

  /// The flux of what φ has beyond its mean in a cell with these stocks.
  template <class N>
  State<Simd> carried(const Point<Simd> &a, const Simd *stocks, const N &n) const {
    State<Simd> result = State<Simd>::zero();
    result[share] = dot(a.v, n) * (a.phi - stocks[2] / (stocks[2] + stocks[3]));
    return result;
  }

  /// φ moves with the flux's own velocity at the face (Johnsen and Colonius, 2006).
  template <class N>
  State<Simd> face_correction(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n,
                              const Simd &speed) const {
    const auto state_at = [this](const Point<Simd> &at) {
      return state(at.partial, at.rho * at.v, at.thermal + kinetic_energy(at), at.phi);
    };
    const HllcFan fan(a, b, sound_squared(a), sound_squared(b), n);
    State<Simd> correction = fan.template correction<momentum, dim>(state_at(a), state_at(b), speed);
    correction[share] = fan.correction_of_share(b.phi - a.phi, speed);
    return correction;
  }
  template <class N>
  Simd face_slip(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n) const {
    return HllcFan(a, b, sound_squared(a), sound_squared(b), n).slip();
  }

  bool source_is_active() const { return gravity.is_active(); }
  template <class T>
  State<T> source(const Point<T> &a) const {
    const Vec<T, dim> force = gravity.force_on(a.rho);
    return state<T>(Vec<T, 2>::zero(), force, dot(a.v, force), T(0.));
  }

  template <class N>
  Simd flow_speed(const Point<Simd> &a, const N &n) const {
    return abs(dot(a.v, n));
  }
  template <class N>
  Simd wave_speed(const Point<Simd> &a, const N &) const {
    return sqrt(sound_squared(a));
  }

  Vec<Simd, 3> positives(const Point<Simd> &a) const { return {{a.rho, a.G, a.thermal + a.p}}; }
  Vec<Simd, 3> reported(const Point<Simd> &a) const { return {{a.rho, a.rho, a.p}}; }
  Bulk<Simd, dim> bulk(const Point<Simd> &a) const { return {a.rho, a.v, a.thermal + a.p, a.thermal + a.p}; }
  Simd indicator(const Point<Simd> &a) const { return a.rho * (a.thermal + a.p); }
  Simd kinetic_energy(const Point<Simd> &a) const { return 0.5 * a.rho * dot(a.v, a.v); }

  /// The sum of the phases' own. No flux here conserves it.
  template <class T>
  T entropy(const Point<T> &a) const {
    const T least(std::numeric_limits<Real>::min());
    T sum(0.);
    for (int k = 0; k < 2; ++k) {
      const T density = a.partial[k] / max(k == 0 ? a.phi : T(1. - a.phi), T(least_volume));
      sum += a.partial[k] * ((1 + G[k]) * log(max(density, least)) - G[k] * log(max(T(a.p + stiffness[k]), least)));
    }
    return sum;
  }
  template <class N>
  Simd entropy_flux(const Point<Simd> &a, const N &n) const {
    return entropy(a) * dot(a.v, n);
  }

  Vec<Simd, n_stocks> stocks(const State<Simd> &u) const { return {{u[0], u[1], u[share], 1. - u[share]}}; }

  /// `outwards` is the velocity at which the volume passes through the face.
  State<Simd> rationed(const State<Simd> &flux, const Point<Simd> &a, const Point<Simd> &b, const Simd &outwards,
                       Rations<n_stocks> rations) const {
    const Simd phi = mean(a.phi, b.phi);
    rations.allow(outwards, 2, 2);
    Simd volume = rations.correction(2, outwards * phi + flux[share]);
    volume -= rations.correction(3, outwards * (1. - phi) - flux[share] - volume);
    const Vec<Simd, 2> partial = mean(a.partial, b.partial);
    Vec<Simd, 2> masses = {{volume * filling(partial[0], phi), -volume * filling(partial[1], 1. - phi)}};
    for_each_index<2>([&](int k) { masses[k] += rations.correction(k, flux[k] + masses[k]); });
    return flux + exchange(masses, volume, mean(a.v, b.v), mean(a.p, b.p));
  }

  /// Scales each phase's mass and volume towards their means. The other phase fills the volume that is freed.
  void confine(Nodes u, const SimdArray &weights, double least_share = least_stock) const {
    const State<Simd> middle = mean_state<n_variables>(u, weights);
    const Point<Simd> at = point(middle);
    const Vec<Simd, n_stocks> means = stocks(middle);
    for_each_index<2>([&](int k) {
      const auto below = [&](int i, const Simd &slack) {
        const Simd least = least_over<n_variables>(u, [&](const State<Simd> &node) { return stocks(node)[i]; });
        return share_below(least_share * max(means[i], Simd(0.)) - slack, least, means[i]);
      };
      const Simd excess = max(below(k, Simd(0.)), below(2 + k, Simd(slack_of_shares)));
      const Simd density = filling(means[1 - k], means[3 - k]);
      if (!any(excess > Simd(0.))) return;
      for (int node = 0; node < u.n_nodes(); ++node) {
        const Vec<Simd, n_stocks> cuts = excess * (means - stocks(u.vector<n_variables>(node)));
        Vec<Simd, 2> masses;
        masses[k] = cuts[k];
        masses[1 - k] = -density * cuts[2 + k];
        u.vector<n_variables>(node) += exchange(masses, cuts[2], at.v, at.p);
      }
    });
  }

 private:
  using ByPhase = std::array<double, 2>;

  /// A phase with less of the volume is absent.
  static constexpr double least_volume = by_precision(1e-12, 1e-5);

  template <class T>
  static T own_density(const T &partial, const T &volume) {
    return select(volume > T(least_volume), T(partial / max(volume, T(least_volume))), T(0.));
  }
  /// The same where there is enough of the phase to trust it, and less elsewhere.
  static Simd filling(const Simd &partial, const Simd &volume) {
    return max(partial, Simd(0.)) / max(volume, Simd(1e-3));
  }

  template <class T>
  static T mixed(const ByPhase &values, const T &phi) {
    return values[0] * phi + values[1] * (1. - phi);
  }

  /// The change of the state that goes with a change of the masses and of φ, at a fixed velocity and pressure.
  State<Simd> exchange(const Vec<Simd, 2> &masses, const Simd &phi, const Vec<Simd, dim> &v, const Simd &p) const {
    const Simd mass = masses[0] + masses[1];
    return state<Simd>(masses, mass * v, 0.5 * mass * dot(v, v) + phi * ((G[0] - G[1]) * p + (P[0] - P[1])), phi);
  }

  static Simd sound_squared(const Point<Simd> &a) { return (a.thermal + a.p) / (a.G * a.rho); }

  template <class T>
  static State<T> state(const Vec<T, 2> &masses, const Vec<T, dim> &m, const T &E, const T &phi) {
    State<T> u;
    u.set_part(0, masses);
    u.set_part(momentum, m);
    u[energy] = E;
    u[share] = phi;
    return u;
  }

  Gravity<dim> gravity;
  ByPhase G = {}, P = {}, stiffness = {};
};

}  // namespace crkfr
