// The Euler or Navier–Stokes equations of a gas with any p(ρ, T) and e(ρ, T): u = (ρ, m, E).
#pragma once

#include "crkfr/equations/equation_of_state.h"
#include "crkfr/equations/gas_waves.h"
#include "crkfr/equations/hllc.h"
#include "crkfr/equations/viscosity.h"

namespace crkfr {

/// equation_of_state.h says what the `Formulas` have.
template <int dimension, class Formulas>
class RealGas : public SystemDefaults {
 public:
  static constexpr const char *name = "real gas";
  static constexpr int dim = dimension, n_variables = dim + 2;
  static constexpr bool has_source = true, has_implicit_temperature = true;
  static constexpr bool describes_conversions = !Formulas::has_tables, searches_in_groups = !Formulas::energy_is_linear;
  static constexpr int first_diffused = 1, n_diffused = dim + 1, first_diffused_velocity = 0;
  using Fluxes = std::tuple<PressurePreserving, KennedyGruber, Central>;
  using FaceFluxes = std::tuple<Rusanov, Contact>;
  using Gradient = ByDirection<Simd, n_diffused, dim>;

  template <class T>
  using State = Vec<T, n_variables>;

  /// Its `temperature` is p/ρ, as in the ideal gas's flux.
  template <class T>
  struct Point : Gas<T, dim> {
    T energy;   ///< E/ρ
    T degrees;  ///< T
    /// It is not above 0 where the equation of state does not hold.
    T sound_squared;
    /// ρe = ρ by_density + p by_pressure + rest, whose factors are its derivatives.
    T by_density, by_pressure, rest;
    /// c_v, and ∂p/∂ρ at a fixed T.
    T capacity, isothermal_squared;
  };

  static std::vector<Field> fields() { return gas_fields(dim); }
  static std::vector<std::string> positive_names() { return {"density", "pressure", "speed of sound"}; }

  // For gas_operator.h.
  using GasFlux = PressurePreserving;
  template <class WithOthers>
  static const WithOthers &gas_at(const WithOthers &a, int) {
    return a;
  }
  static constexpr int first_of(int) { return 0; }

  explicit RealGas(Constants &constants) : formulas(constants), gravity(constants, dim), transport(constants) {}

  /// Of the states `state(i)`. The guesses of their temperatures may be missing.
  template <int n, class T, class States>
  Vec<Point<T>, n> points(const States &state, const std::optional<Vec<T, n>> &guesses = {}) const {
    using Isochore = typename Formulas::template Isochore<T>;
    auto all = Vec<Point<T>, n>::from([&](int i) { return moving(state(i).template part<n_variables>(0)); });
    const auto isochores = Vec<Isochore, n>::from([&](int i) { return formulas.isochore(all[i].rho); });
    const Vec<T, n> temperatures = temperatures_for<Formulas::energy_is_linear, Formulas::has_tables>(
        isochores, Vec<T, n>::from([&](int i) -> T { return all[i].energy - 0.5 * dot(all[i].v, all[i].v); }),
        Vec<T, n>::from([&](int i) { return guesses ? (*guesses)[i] : T(reference.temperature); }),
        [this](const Isochore &isochore, const T &at) { return formulas.energy(isochore, at); });
    for_each_index<n>([&](int i) {
      const Partials<T> found = formulas.partials(isochores[i], all[i].degrees = temperatures[i]);
      all[i].p = found.p;
      if constexpr (std::is_same_v<T, Simd>) complete(found, 1. / all[i].rho, all[i]);
    });
    return all;
  }

  /// Only gravity is differentiated.
  template <class T>
  Point<T> point(const State<T> &u) const {
    if constexpr (std::is_same_v<T, Dual>)
      return moving(u);
    else
      return points<1, T>([&](int) -> const State<T> & { return u; })[0];
  }

  template <class T>
  Point<T> point_of(const State<T> &w) const {
    Point<T> a;
    a.rho = w[0];
    a.v = w.template part<dim>(1);
    a.p = w[dim + 1];
    using Isochore = typename Formulas::template Isochore<T>;
    const Isochore isochore = formulas.isochore(a.rho);
    a.degrees = temperatures_for<Formulas::pressure_is_linear, Formulas::has_tables>(
        alone(isochore), alone(a.p), alone(T(reference.temperature)),
        [this](const Isochore &own, const T &at) { return formulas.pressure(own, at); })[0];
    const Partials<T> found = formulas.partials(isochore, a.degrees);
    a.energy = found.e + 0.5 * dot(a.v, a.v);
    if constexpr (std::is_same_v<T, Simd>) complete(found, 1. / a.rho, a);
    return a;
  }

  template <class T>
  static State<T> state_of(const Point<T> &a) {
    return gas_vector<T>(a.rho, a.rho * a.v, a.rho * a.energy);
  }
  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return gas_vector(a.rho, a.v, a.p);
  }
  template <class T>
  State<T> conserved(const State<T> &w) const {
    return state_of(point_of(w));
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    const T mass = a.rho * dot(a.v, n);
    return gas_vector<T>(mass, mass * a.v + a.p * n, mass * (a.energy + a.temperature));
  }

  /// The thermal energy that passes is that of the density and the pressure that do, to first order about each side.
  /// With these means of the two, an ideal gas has Ranocha's flux.
  template <class T, class N>
  State<T> two_point_flux(PressurePreserving, const Point<T> &a, const Point<T> &b, const N &n) const {
    const auto means = logarithmic_means(a.rho, b.rho, a.temperature, b.temperature);
    const Vec<T, dim> v = mean(a.v, b.v);
    const T v_n = dot(v, n), mass = means.first * v_n, theta = a.temperature * b.temperature * means.inverse_second;
    const T per_mass = dot(a.v, b.v) + (a.by_density + b.by_density) + (a.by_pressure + b.by_pressure) * theta;
    return gas_vector<T>(mass, mass * v + mean(a.p, b.p) * n,
                         0.5 * (mass * per_mass + (a.rest + b.rest) * v_n + a.p * dot(b.v, n) + b.p * dot(a.v, n)));
  }

  template <class T, class N>
  State<T> two_point_flux(KennedyGruber, const Point<T> &a, const Point<T> &b, const N &n) const {
    return kennedy_gruber_flux(a, b, n);
  }

  template <class N>
  State<Simd> face_correction(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n,
                              const Simd &speed) const {
    return HllcFan(a, b, a.sound_squared, b.sound_squared, n)
        .template correction<1, dim>(state_of(a), state_of(b), speed);
  }

  /// It carries tracers too.
  template <int size, class N>
  Vec<Simd, size> wave_term(const Vec<Simd, size> &w, const Vec<Simd, size> &s, const N &n) const {
    return wave_term_of_gas<1, dim>(w, s, n, w[0] * point_of(w.template part<n_variables>(0)).sound_squared);
  }

  DiffusionTraits diffusion() const { return {transport.is_active(), transport.is_viscous(), 1}; }
  void set_medium(const Medium &medium) { transport.medium = medium; }
  Simd viscosity_at(const Point<Simd> &a) const { return transport.viscosity(a.degrees); }
  Vec<Simd, n_diffused> diffused(const Point<Simd> &a) const {
    return gas_vector(a.rho, a.v, a.degrees).template part<n_diffused>(1);
  }
  Gradient diffusive_flux(const Point<Simd> &a, const Gradient &gradient, const EddyViscosity &eddy = {}) const {
    const Simd mu = viscosity_at(a);
    Gradient flux;
    viscous_flux<0>(a.v, mu + eddy.mu, conductivity(a, mu, eddy), gradient, flux);
    return flux;
  }
  Simd diffusivity(const Point<Simd> &a, const EddyViscosity &eddy = {}) const {
    const Simd mu = viscosity_at(a);
    return max(4. / 3 * (mu + eddy.mu), conductivity(a, mu, eddy) / a.capacity) / a.rho;
  }

  bool source_is_active() const { return gravity.is_active(); }
  template <class T>
  State<T> source(const Point<T> &a) const {
    return force_source(a, gravity.force(a));
  }

  template <class N>
  Simd flow_speed(const Point<Simd> &a, const N &n) const {
    return abs(dot(a.v, n));
  }
  template <class N>
  Simd wave_speed(const Point<Simd> &a, const N &) const {
    return sqrt(a.sound_squared);
  }

  /// c² is not concave, so the last tells only whether it is positive, and scaling mends it by the cell's mean alone.
  Vec<Simd, 3> positives(const Point<Simd> &a) const {
    return {{a.rho, a.p, select(is_in_range(a), Simd(1.), Simd(-1e30))}};
  }
  /// A state without pressure is for the limiters.
  static Mask is_in_range(const Point<Simd> &a) { return (a.sound_squared > Simd(0.)) | (a.p <= Simd(0.)); }
  Vec<Simd, 3> reported(const Point<Simd> &a) const { return {{a.rho, a.p, a.p}}; }
  Bulk<Simd, dim> bulk(const Point<Simd> &a) const { return {a.rho, a.v, a.p, a.p}; }
  Simd indicator(const Point<Simd> &a) const { return a.rho * a.p; }
  Simd kinetic_energy(const Point<Simd> &a) const { return kinetic_energy_of(a); }
  Thermal thermal(const Point<Simd> &a) const {
    return {a.degrees, a.energy - 0.5 * dot(a.v, a.v) + a.temperature, a.sound_squared, heat_capacity(a)};
  }

  /// −ρs/R, by Gauss's rule along a line in ln ρ and ln T from the reference state. R and the constant are those of
  /// the ideal gas that agrees there.
  __attribute__((noinline)) Simd entropy(const Point<Simd> &a) const {
    constexpr std::array<std::array<double, 2>, 4> rule = {{{0.06943184420297371, 0.17392742256872693},
                                                            {0.33000947820757187, 0.32607257743127305},
                                                            {0.66999052179242813, 0.32607257743127305},
                                                            {0.93056815579702629, 0.17392742256872693}}};
    const Simd squeeze = log(a.rho / reference.density), warming = log(a.degrees / reference.temperature);
    Simd rise(0.);
    CRKFR_NO_UNROLL for (const auto &[place, weight] : rule) {
      const Simd rho = reference.density * exp(place * squeeze);
      const Partials<Simd> at = partials(rho, reference.temperature * exp(place * warming));
      rise += weight * (at.e_T * warming - at.p_T / rho * squeeze);
    }
    return a.rho * (reference.entropy - rise / reference.gas_constant);
  }
  template <class N>
  Simd entropy_flux(const Point<Simd> &a, const N &n) const {
    return entropy(a) * dot(a.v, n);
  }

  Partials<Simd> partials(const Simd &rho, const Simd &temperature) const {
    return formulas.partials(formulas.isochore(rho), temperature);
  }

  /// A state of the run, from which the search for each temperature then starts.
  void set_reference(double rho, double temperature) {
    const Partials<Simd> at = partials(Simd(rho), Simd(temperature));
    const double R = lane(at.p_T, 0) / rho;
    reference = {rho, temperature, R, std::log(rho) - lane(at.e_T, 0) / R * std::log(lane(at.p, 0) / rho)};
  }

 private:
  template <class T>
  static Vec<T, 1> alone(const T &value) {
    return Vec<T, 1>::from([&](int) { return value; });
  }

  template <class T>
  static Point<T> moving(const State<T> &u) {
    Point<T> a = {};
    const T volume = 1. / u[0];
    a.rho = u[0];
    a.v = volume * u.template part<dim>(1);
    a.energy = volume * u[dim + 1];
    return a;
  }

  void complete(const Partials<Simd> &at, const Simd &volume, Point<Simd> &a) const {
    a.temperature = a.p * volume;
    const Simd sound_squared = at.p_rho + at.p_T * at.per_e_T * (a.temperature * volume - at.e_rho);
    Mask holds = min(at.p_T, at.e_T) > Simd(0.);
    if constexpr (Formulas::has_tables) holds = holds & (at.misses == Simd(0.));
    a.sound_squared = select(holds, sound_squared, Simd(-1.));
    a.by_pressure = a.rho * at.e_T * at.per_p_T;
    const Simd shift = a.rho * at.e_rho - a.by_pressure * at.p_rho;
    a.by_density = at.e + shift;
    a.rest = -a.rho * shift - a.by_pressure * a.p;
    a.capacity = at.e_T;
    a.isothermal_squared = at.p_rho;
  }

  /// c_p, which has no bound at the critical point.
  static Simd heat_capacity(const Point<Simd> &a) {
    return a.capacity * a.sound_squared / max(a.isothermal_squared, 1e-3 * a.sound_squared);
  }

  Simd conductivity(const Point<Simd> &a, const Simd &mu, const EddyViscosity &eddy) const {
    return (transport.per_prandtl * mu + (1 / EddyViscosity::prandtl) * eddy.mu) * heat_capacity(a) +
           transport.conductivity();
  }

  struct Reference {
    double density = 1, temperature = 300, gas_constant = 1, entropy = 0;
  };

  Formulas formulas;
  Gravity<dim> gravity;
  Transport transport;
  Reference reference;
};

}  // namespace crkfr
