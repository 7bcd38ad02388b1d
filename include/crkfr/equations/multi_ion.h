// Multi-ion MHD with GLM divergence cleaning (Rueda-Ramírez and others, 2025):
// u = (B, (ρ, m, E) of each ion, ψ, M).
//
// Each E holds the field's energy. The published equations take that to be ½|B|² + ½ψ², so each ion gains all that
// the field loses in a shock. Here it is the working variable M, which no dissipation changes. The loss
// Q = M − ½|B|² − ½ψ² is shared out after each step, and is M's primitive variable.
#pragma once

#include "crkfr/equations/collisions.h"
#include "crkfr/equations/magnetised.h"

namespace crkfr {

template <int dimension, int n_ions>
class MultiIon : public Magnetised {
 public:
  static constexpr const char *name = "multi-ion mhd";
  static constexpr int dim = dimension, n_variables = 5 + 5 * n_ions, n_working = 1, n_densities = n_ions;
  static constexpr bool has_frozen_source = true;

  template <class T>
  using State = Vec<T, n_variables>;

  template <class T>
  struct Ion : Gas<T, 3> {
    T share;      ///< χ, its share of the charge
    Vec<T, 3> V;  ///< χ v
  };

  /// It is copied ion by ion, for the reason that `Vec` is.
  template <class T>
  struct Ions : std::array<Ion<T>, n_ions> {
    Ions() = default;
    ~Ions() = default;
    Ions(const Ions &other) { *this = other; }
    Ions &operator=(const Ions &other) {
      for_each_index<n_ions>([&](int k) { (*this)[k] = other[k]; });
      return *this;
    }
  };

  template <class T>
  struct Point {
    Vec<T, 3> B, V;  ///< V is the charge-averaged velocity
    T psi, M, B_squared, electron_pressure;
    Ions<T> ions;
  };

  static std::vector<Field> fields(int count = n_ions) {
    std::vector<Field> all = {magnetic_field()};
    for (int k = 1; k <= count; ++k)
      for (const Field &field : gas_fields(3, "_" + std::to_string(k))) all.push_back(field);
    all.push_back(cleaning_field());
    return all;
  }

  static std::vector<std::string> positive_names(int count = n_ions) {
    std::vector<std::string> names;
    for (const std::string quantity : {"density", "pressure"})
      for (int k = 1; k <= count; ++k) names.push_back(quantity + " of ion " + std::to_string(k));
    return names;
  }

  /// Σ E_k − (K − 1) M
  static std::vector<Total> totals(int count = n_ions) {
    Total energy = {"E", {{first_of(count) + 1, 1 - count}}};
    for (int k = 0; k < count; ++k) energy.terms.emplace_back(first_of(k) + 4, 1);
    return {energy};
  }
  static std::vector<std::string> example() {
    std::string gammas = "Equations/Gamma=5/3", charges = "Equations/Charge to mass=1";
    for (int k = 2; k <= n_ions; ++k) {
      gammas += ", 1.4";
      charges += ", 1/" + std::to_string(k);
    }
    return {gammas, charges};
  }

  explicit MultiIon(Constants &constants) : Magnetised(constants), gravity(constants, dim), collisions(constants) {
    const auto gammas = constants.numbers(gamma_key(), n_ions);
    const auto charges = constants.numbers(
        {"Charge to mass", Key::required, "The ions' ratios of charge to mass.", Range::above(0)}, n_ions);
    for (int k = 0; k < n_ions; ++k) {
      gases[k] = IdealGas(gammas[k]);
      charge_to_mass[k] = charges[k];
    }
    electron_fraction = constants.number(
        {"Electron pressure fraction", "0", "The electrons' pressure over the ions' total.", Range::at_least(0)});
  }

  template <class T>
  Point<T> point(const State<T> &u) const {
    Point<T> a;
    a.B = u.template part<3>(0);
    a.psi = u[psi_index];
    a.M = u[M_index];
    a.B_squared = dot(a.B, a.B);
    const T per_charge = 1. / sum_over_ions<T>([&](int k) { return T(charge_to_mass[k] * u[first_of(k)]); });
    for_each_index<n_ions>([&](int k) {
      Vec<T, 5> fluid = u.template part<5>(first_of(k));
      fluid[4] -= a.M;
      const Gas<T, 3> gas = gases[k].point(fluid);
      const T share = charge_to_mass[k] * gas.rho * per_charge;
      a.ions[k] = {gas, share, share * gas.v};
    });
    a.V = sum_over_ions<Vec<T, 3>>([&](int k) { return a.ions[k].V; });
    a.electron_pressure = electron_fraction * total_pressure(a);
    return a;
  }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return state<T>(a.B, a.psi, a.M - field_energy(a.B, a.psi),
                    [&](int k) { return gas_vector(a.ions[k].rho, a.ions[k].v, a.ions[k].p); });
  }

  template <class T>
  State<T> conserved(const State<T> &w) const {
    const Vec<T, 3> B = w.template part<3>(0);
    const T M = field_energy(B, w[psi_index]) + w[M_index];
    return state(B, w[psi_index], M, [&](int k) {
      Vec<T, 5> fluid = gases[k].conserved(w.template part<5>(first_of(k)));
      fluid[4] += M;
      return fluid;
    });
  }

  template <class T>
  State<T> completed(State<T> u) const {
    u[M_index] = field_energy(u.template part<3>(0), u[psi_index]);
    return u;
  }

  /// Each ion is heated by its share of Q.
  State<Simd> settled(State<Simd> u) const {
    const Simd loss = u[M_index] - field_energy(u.template part<3>(0), u[psi_index]);
    const Simd per_charge = loss / sum_over_ions<Simd>([&](int k) { return charge_to_mass[k] * u[first_of(k)]; });
    for_each_index<n_ions>(
        [&](int k) { u[first_of(k) + 4] -= loss - charge_to_mass[k] * u[first_of(k)] * per_charge; });
    return u;
  }

  State<Simd> completed_source(const State<Simd> &u, State<Simd> s) const {
    s[M_index] = dot(u.template part<3>(0), s.template part<3>(0)) + u[psi_index] * s[psi_index];
    return s;
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    State<T> f = state(a.B, a.psi, a.M, [&](int k) { return gases[k].flux(a.ions[k], n); });
    magnetic_flux(a, n, [&](int v, const T &value) { f[v] = v < 3 || v >= psi_index ? value : T(f[v] + value); });
    return f;
  }

  template <class T, class N, class Action>
  void magnetic_flux(const Point<T> &a, const N &n, const Action &action) const {
    const T B_n = dot(a.B, n), cleaning = cleaning_speed * a.psi;
    for_components<T>(0, wedge(a.V, a.B, n) + cleaning * n, action);
    for_each_index<n_ions>([&](int k) {
      const Ion<T> &ion = a.ions[k];
      action(first_of(k) + 4, T(ion.share * (dot(ion.v, n) * a.B_squared - B_n * dot(ion.v, a.B)) + B_n * cleaning));
    });
    action(psi_index, T(cleaning_speed * B_n));
    action(M_index, T(cleaning * B_n));
  }

  template <class T, class N>
  State<T> two_point_flux(EntropyConservative, const Point<T> &a, const Point<T> &b, const N &n) const {
    const Vec<T, 3> B = mean(a.B, b.B);
    const T B_n = dot(B, n), psi = mean(a.psi, b.psi);
    // The energy flux of the paper, with the terms in f^B and W_k merged and the differences of
    // means written as products of jumps: {x}{y} − {xy} = −[x][y]/4.
    const T cleaning = 0.5 * cleaning_speed * (dot(a.B, n) * b.psi + dot(b.B, n) * a.psi);
    const Vec<T, 3> B_jump = 0.25 * (b.B - a.B);
    const Vec<T, 3> induction = wedge(mean(a.V, b.V), B, n) + (cleaning_speed * psi) * n;
    return state<T>(induction, cleaning_speed * B_n, cleaning, [&](int k) {
      const Vec<T, 3> V = mean(a.ions[k].V, b.ions[k].V), V_jump = b.ions[k].V - a.ions[k].V;
      Vec<T, 5> f = gases[k].chandrashekar_flux(a.ions[k], b.ions[k], n);
      f[4] +=
          cleaning + dot(V, n) * dot(B, B) - dot(V_jump, n) * dot(B, B_jump) + B_n * (dot(V_jump, B_jump) - dot(V, B));
      return f;
    });
  }

  template <class Flux, class T, class N>
  State<T> product(Flux, const Point<T> &a, const Point<T> &b, const N &n) const {
    constexpr bool central = std::is_same_v<Flux, Central>;
    const Vec<T, 3> B = mean(a.B, b.B);
    const Vec<T, 3> tension = central ? mean(dot(a.B, n) * a.B, dot(b.B, n) * b.B) : dot(B, n) * B;
    const T B_n = dot(B, n), electron_pressure = mean(a.electron_pressure, b.electron_pressure);
    const Vec<T, 3> stress = B_n * a.B - tension + T(0.25 * (a.B_squared + b.B_squared) + electron_pressure) * n;
    const T transport = dot(a.V, n) * mean(a.psi, b.psi);
    const T shared_work = dot(a.V, a.B) * B_n + a.psi * transport;
    // B·H(W) is linear in W, and W_k = V − V_k. So each ion's V_k gives all that is needed.
    const auto work = Vec<T, n_ions>::from([&](int k) {
      const Vec<T, 3> &V_a = a.ions[k].V, &V_b = b.ions[k].V;
      return dot(a.B, central ? mean(wedge(V_a, a.B, n), wedge(V_b, b.B, n)) : wedge(mean(V_a, V_b), B, n));
    });
    const T field_work = shared_work + sum_over_ions<T>([&](int k) { return work[k]; });
    return state(B_n * a.V, transport, field_work, [&](int k) {
      return gas_vector<T>(T(0.), a.ions[k].share * stress,
                           field_work - work[k] + dot(a.ions[k].V, n) * electron_pressure);
    });
  }

  // See `n_gases`.
  using GasFlux = Chandrashekar;
  const IdealGas &ideal_gas(int k) const { return gases[k]; }
  static const Ion<Simd> &gas_at(const Point<Simd> &a, int k) { return a.ions[k]; }
  static constexpr int first_of(int ion) { return 3 + 5 * ion; }

  /// Those of the field, and then the stress of the field and the electrons.
  static constexpr int n_magnetic_terms = 7 + dim;
  static constexpr bool has_nodal_terms = false;
  template <class N>
  Vec<Simd, n_magnetic_terms> magnetic_terms(const Point<Simd> &a, const Point<Simd> &b, const N &n) const {
    const Vec<Simd, 3> B = mean(a.B, b.B);
    const auto pressure = [](const Point<Simd> &at) { return 0.5 * at.B_squared + at.electron_pressure; };
    auto terms = resized<n_magnetic_terms>(field_terms<dim>(wedge(a.V + b.V, B, n), a.B + b.B, a.psi + b.psi, n));
    terms.set_part(4 + dim, -terms[3] * B + (pressure(a) + pressure(b)) * n);
    return terms;
  }

  /// Each ion takes its share of the force, with its work. Its energy also changes as the field's does.
  template <class N, class Action>
  void magnetic_rate(const Point<Simd> &a, const Vec<Simd, n_magnetic_terms> &sums, const N &n,
                     const Action &action) const {
    const FieldRate field = field_rate<dim>(a, a.V, sums, n);
    const Vec<Simd, 3> force = sums.template part<3>(4 + dim) + field.divergence * a.B;
    for_components(0, field.B, action);
    for_each_index<n_ions>([&](int k) {
      const Vec<Simd, 3> share = a.ions[k].share * force;
      for_components(first_of(k) + 1, share, action);
      action(first_of(k) + 4, dot(a.ions[k].v, share) + field.energy);
    });
    action(psi_index, field.psi);
    action(M_index, field.energy);
  }

  /// The Lorentz force, gravity and collisions.
  template <class T>
  State<T> source(const Point<T> &a) const {
    return frozen_source(a, a);
  }

  template <class T>
  State<T> frozen_source(const Point<T> &a, const Point<T> &frozen) const {
    return state(Vec<T, 3>::zero(), T(0.), T(0.), [&](int k) {
      const Ion<T> &ion = a.ions[k];
      const Vec<T, 3> lorentz = T(charge_to_mass[k] * ion.rho) * cross(ion.v - a.V, a.B);
      Vec<T, 5> s = force_source(ion, lorentz + gravity.force(ion));
      if (collisions.is_active()) s += collisions.template source<T>(k, a.ions, frozen.ions);
      return s;
    });
  }

  template <class T, class N>
  T flow_speed(const Point<T> &a, const N &n) const {
    return max_over_ions<T>([&](int k) { return abs(dot(a.ions[k].v, n)); });
  }

  /// A fast speed that bounds those of the system. The field sees the inertia 1/Σ(χ²/ρ). Current sheets need more
  /// damping than that gives, so it is taken no greater than the thinnest ion's density, unless that is a trace.
  template <class T, class N>
  T wave_speed(const Point<T> &a, const N &n) const {
    const auto sound_of = [&](int k) -> T { return gases[k].gamma * a.ions[k].temperature; };
    const T sound = max_over_ions<T>(sound_of) +
                    electron_fraction * sum_over_ions<T>([&](int k) -> T { return a.ions[k].share * sound_of(k); });
    const T thinnest = -max_over_ions<T>([&](int k) -> T { return -a.ions[k].rho; });
    const T trace = 0.125 * sum_over_ions<T>([&](int k) { return a.ions[k].rho; });
    // χ²/ρ = χ r/Σ r ρ
    const T charge = sum_over_ions<T>([&](int k) -> T { return charge_to_mass[k] * a.ions[k].rho; });
    const T mean_ratio = sum_over_ions<T>([&](int k) -> T { return charge_to_mass[k] * a.ions[k].share; });
    const T mobility = max(T(mean_ratio / charge), T(1. / max(thinnest, trace)));
    const T B_n = dot(a.B, n), sum = sound + mobility * a.B_squared;
    // Rounding can take the discriminant below zero where the sound and Alfvén speeds meet.
    return sqrt(0.5 * (sum + sqrt(max(T(sum * sum - 4. * sound * mobility * B_n * B_n), T(0.)))));
  }

  template <class T>
  Vec<T, 2 * n_ions> positives(const Point<T> &a) const {
    return Vec<T, 2 * n_ions>::from([&](int i) { return i < n_ions ? a.ions[i].rho : a.ions[i - n_ions].p; });
  }

  /// All ions as one gas, which moves with the charge.
  template <class T>
  Bulk<T, 3> bulk(const Point<T> &a) const {
    const T rho = sum_over_ions<T>([&](int k) { return a.ions[k].rho; }), p = total_pressure(a);
    return {rho, a.V, p, shock_pressure(p, a.B_squared)};
  }

  template <class T>
  T indicator(const Point<T> &a) const {
    return sum_over_ions<T>([&](int k) { return a.ions[k].rho; }) * total_pressure(a);
  }

  template <class T>
  T entropy(const Point<T> &a) const {
    return sum_over_ions<T>([&](int k) { return gases[k].entropy(a.ions[k]); });
  }

  template <class T, class N>
  T entropy_flux(const Point<T> &a, const N &n) const {
    return sum_over_ions<T>([&](int k) { return gases[k].entropy(a.ions[k]) * dot(a.ions[k].v, n); });
  }

  template <class T>
  T kinetic_energy(const Point<T> &a) const {
    return sum_over_ions<T>([&](int k) { return kinetic_energy_of(a.ions[k]); });
  }

 private:
  static constexpr int psi_index = n_variables - 2, M_index = n_variables - 1;

  template <class T, class PerIon>
  static State<T> state(const Vec<T, 3> &B, const T &psi, const T &M, const PerIon &per_ion) {
    State<T> result;
    result.set_part(0, B);
    for_each_index<n_ions>([&](int k) { result.set_part(first_of(k), per_ion(k)); });
    result[psi_index] = psi;
    result[M_index] = M;
    return result;
  }

  template <class Value, class PerIon>
  static Value sum_over_ions(const PerIon &per_ion) {
    Value sum = per_ion(0);
    for_each_index<n_ions - 1>([&](int k) { sum += per_ion(k + 1); });
    return sum;
  }

  template <class T, class PerIon>
  static T max_over_ions(const PerIon &per_ion) {
    T result = per_ion(0);
    for_each_index<n_ions - 1>([&](int k) { result = max(result, per_ion(k + 1)); });
    return result;
  }

  template <class T>
  static T total_pressure(const Point<T> &a) {
    return sum_over_ions<T>([&](int k) { return a.ions[k].p; });
  }

  std::array<IdealGas, n_ions> gases;
  std::array<double, n_ions> charge_to_mass = {};
  double electron_fraction = 0;
  Gravity<3> gravity;
  Collisions<n_ions> collisions;
};

template <int dim, int n_ions>
inline constexpr int n_gases<MultiIon<dim, n_ions>> = n_ions;

}  // namespace crkfr
