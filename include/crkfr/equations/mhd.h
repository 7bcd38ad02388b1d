// Ideal or resistive magnetohydrodynamics with GLM divergence cleaning (Derigs and others, 2018): u = (ρ, m, E, B, ψ).
#pragma once

#include "crkfr/equations/hlld.h"
#include "crkfr/equations/magnetised.h"
#include "crkfr/equations/viscosity.h"

namespace crkfr {

template <int dimension>
class Mhd : public Magnetised, public SingleGas {
 public:
  static constexpr const char *name = "mhd";
  static constexpr int dim = dimension, n_variables = 9;
  static constexpr int first_diffused = 1, n_diffused = 7;
  using FaceFluxes = std::tuple<Rusanov, Contact>;
  using Gradient = ByDirection<Simd, n_diffused, dim>;

  template <class T>
  using State = Vec<T, n_variables>;

  template <class T>
  struct Point : Gas<T, 3> {
    Vec<T, 3> B;
    T psi;
  };

  static std::vector<Field> fields() {
    std::vector<Field> all = gas_fields(3);
    all.insert(all.end(), {magnetic_field(), cleaning_field()});
    return all;
  }

  explicit Mhd(Constants &constants)
      : Magnetised(constants),
        SingleGas(constants),
        gravity(constants, dim),
        viscosity(constants, gas.gamma),
        resistivity(constants.coefficient(
            {"Resistivity", "0", "The magnetic diffusivity. It is given as the viscosity is.", Range::at_least(0)},
            "")) {}

  template <class T>
  Point<T> point(const State<T> &u) const {
    const Vec<T, 3> B = u.template part<3>(5);
    Vec<T, 5> fluid = u.template part<5>(0);
    fluid[4] -= field_energy(B, u[8]);
    return {gas.point(fluid), B, u[8]};
  }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return state(gas_vector(a.rho, a.v, a.p), a.B, a.psi);
  }

  template <class T>
  State<T> conserved(State<T> w) const {
    w.set_part(0, gas.conserved(w.template part<5>(0)));
    w[4] += field_energy(w.template part<3>(5), w[8]);
    return w;
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    State<T> f = state(gas.flux(a, n), a.B, a.psi);
    magnetic_flux(a, n, [&](int v, const T &value) { f[v] = v < 5 ? T(f[v] + value) : value; });
    return f;
  }

  template <class T, class N, class Action>
  void magnetic_flux(const Point<T> &a, const N &n, const Action &action) const {
    const T B_n = dot(a.B, n), B_squared = dot(a.B, a.B), cleaning = cleaning_speed * a.psi;
    for_components<T>(1, -B_n * a.B + (0.5 * B_squared) * n, action);
    action(4, T(dot(a.v, n) * B_squared + B_n * (cleaning - dot(a.v, a.B))));
    for_components<T>(5, wedge(a.v, a.B, n) + cleaning * n, action);
    action(8, T(cleaning_speed * B_n));
  }

  /// Hindenlang and Gassner (2019).
  template <class T, class N>
  State<T> two_point_flux(EntropyConservative, const Point<T> &a, const Point<T> &b, const N &n) const {
    const Vec<T, 5> fluid = gas.ranocha_flux(a, b, n);
    const T half_a = 0.5 * dot(a.B, n), half_b = 0.5 * dot(b.B, n), half_BB = 0.5 * dot(a.B, b.B);
    const Vec<T, 3> stress = -half_a * b.B - half_b * a.B + half_BB * n;
    const T poynting = dot(a.v + b.v, n) * half_BB + half_a * (cleaning_speed * b.psi - dot(a.v, b.B)) +
                       half_b * (cleaning_speed * a.psi - dot(b.v, a.B));
    const Vec<T, 3> induction = mean(wedge(a.v, a.B, n), wedge(b.v, b.B, n));
    return state<T>(with_field(fluid, stress, poynting), induction + (cleaning_speed * mean(a.psi, b.psi)) * n,
                    cleaning_speed * (half_a + half_b));
  }

  /// Powell's term and the transport of ψ, the same for both fluxes.
  template <class Flux, class T, class N>
  State<T> product(Flux, const Point<T> &a, const Point<T> &b, const N &n) const {
    const T B_n = dot(mean(a.B, b.B), n), transport = dot(a.v, n) * mean(a.psi, b.psi);
    return state(gas_vector<T>(T(0.), B_n * a.B, dot(a.v, a.B) * B_n + a.psi * transport), B_n * a.v, transport);
  }

  /// Those of the field, and then B ⊗ n.
  static constexpr int n_magnetic_terms = 4 + 4 * dim;
  static constexpr bool has_nodal_terms = true;
  template <class N>
  Vec<Simd, n_magnetic_terms> magnetic_terms(const Point<Simd> &a, const Point<Simd> &b, const N &n) const {
    return terms_of(wedge(a.v, a.B, n) + wedge(b.v, b.B, n), a.B + b.B, a.psi + b.psi, n);
  }
  template <class N>
  Vec<Simd, n_magnetic_terms> magnetic_terms(const Point<Simd> &a, const N &n) const {
    return terms_of(wedge(a.v, a.B, n), a.B, a.psi, n);
  }

  /// With Powell's term, the stress leaves the Lorentz force. The energy changes by its work, and as the field's does.
  template <class N, class Action>
  void magnetic_rate(const Point<Simd> &a, const Vec<Simd, n_magnetic_terms> &sums, const N &n,
                     const Action &action) const {
    const auto slope = [&](int i) { return from_components(sums.template part<dim>(4 + (1 + i) * dim), n); };
    const auto force = Vec<Simd, 3>::from([&](int i) { return -dot(a.B, slope(i)); }) + a.B[0] * slope(0) +
                       a.B[1] * slope(1) + a.B[2] * slope(2);
    const FieldRate field = field_rate<dim>(a, a.v, sums, n);
    for_components(1, force, action);
    action(4, dot(a.v, force) + field.energy);
    for_components(5, field.B, action);
    action(8, field.psi);
  }

  /// HLLD's flux less Rusanov's. `speed` is λ, times the length of n.
  template <class N>
  State<Simd> face_correction(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n,
                              const Simd &speed) const {
    const Simd area(length(n));
    const auto [fluid, B] = HlldFan<Simd>::correction(gas, a, b, unit(n), speed * (1. / length(n)));
    return state(area * fluid, area * B, Simd(0.));
  }

  template <class T>
  Bulk<T, 3> bulk(const Point<T> &a) const {
    return {a.rho, a.v, a.p, shock_pressure(a.p, dot(a.B, a.B))};
  }

  DiffusionTraits diffusion() const {
    DiffusionTraits traits = viscosity.traits();
    traits.is_active = traits.is_active || !resistivity.is_zero();
    return traits;
  }
  /// v, θ and B.
  Vec<Simd, n_diffused> diffused(const Point<Simd> &a) const {
    return state(gas_vector(a.rho, a.v, a.temperature), a.B, a.psi).template part<n_diffused>(1);
  }
  Gradient diffusive_flux(const Point<Simd> &a, const Gradient &gradient) const {
    Gradient flux;
    viscosity.flux(a, gradient, flux);
    for_each_index<dim>([&](auto d) {
      Vec<Simd, 3> curl = gradient[d].template part<3>(4);
      for_each_index<dim>([&](int i) { curl[i] -= gradient[i][4 + d]; });
      const Vec<Simd, 3> induction = (resistivity.constant + local_resistivity) * curl;
      flux[d][3] += dot(a.B, induction);
      flux[d].set_part(4, induction);
    });
    return flux;
  }
  Simd diffusivity(const Point<Simd> &a) const {
    return max(viscosity.diffusivity(a), resistivity.constant + local_resistivity);
  }
  void set_medium(const Medium &medium) {
    viscosity.set_medium(medium);
    local_resistivity = medium.resistivity;
  }
  Simd viscosity_at(const Point<Simd> &a) const { return viscosity.at(a); }

  bool source_is_active() const { return gravity.is_active(); }

  template <class T>
  State<T> source(const Point<T> &a) const {
    return state(force_source(a, gravity.force(a)), Vec<T, 3>::zero(), T(0.));
  }

  template <class T, class N>
  T wave_speed(const Point<T> &a, const N &n) const {
    return sqrt(fast_speed_squared(gas, a, dot(a.B, a.B), dot(a.B, n)));
  }

 private:
  template <class N>
  static Vec<Simd, n_magnetic_terms> terms_of(const Vec<Simd, 3> &induction, const Vec<Simd, 3> &B, const Simd &psi,
                                              const N &n) {
    auto terms = resized<n_magnetic_terms>(field_terms<dim>(induction, B, psi, n));
    for_each_index<3>([&](int i) { terms.set_part(4 + (1 + i) * dim, components<dim>(B[i] * n)); });
    return terms;
  }

  template <class T>
  static State<T> state(const Vec<T, 5> &fluid, const Vec<T, 3> &B, const T &psi) {
    State<T> result;
    result.set_part(0, fluid);
    result.set_part(5, B);
    result[8] = psi;
    return result;
  }

  template <class T>
  static Vec<T, 5> with_field(const Vec<T, 5> &fluid, const Vec<T, 3> &stress, const T &poynting) {
    return gas_vector<T>(fluid[0], fluid.template part<3>(1) + stress, fluid[4] + poynting);
  }

  Gravity<3> gravity;
  Viscosity viscosity;
  Coefficient resistivity;
  Simd local_resistivity = Simd(0.);
};

template <int dim>
inline constexpr int n_gases<Mhd<dim>> = 1;

}  // namespace crkfr
