// What a system of equations is made of. doc/own-system.md lists the members that it must have.
#pragma once

#include "crkfr/numerics/compiled_formula.h"
#include "crkfr/numerics/logarithmic_mean.h"
#include "crkfr/numerics/normal.h"

#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace crkfr {

// The volume fluxes. A system overloads `two_point_flux` and `product` on those that it offers.
struct EntropyConservative {
  static constexpr const char *name = "entropy conservative";
};
struct KennedyGruber {
  static constexpr const char *name = "kennedy gruber";
};
/// It keeps the kinetic energy in any gas, and nearly keeps the pressure at a contact (Terashima, Ly and Ihme, 2025).
struct PressurePreserving {
  static constexpr const char *name = "pressure preserving";
};
struct TwoPoint {
  static constexpr const char *name = "two-point";
};
struct Central {
  static constexpr const char *name = "central";
};

// The face fluxes. Any but Rusanov's is an overload of `face_correction`, which is added to that one.
struct Rusanov {
  static constexpr const char *name = "rusanov";
};
struct Contact {
  static constexpr const char *name = "contact";
};

/// Consecutive variables that belong together, such as the velocity's components.
struct Field {
  enum Kind {
    positive,  ///< a scalar that users must give, such as density or pressure
    scalar,
    velocity,
    magnetic,  ///< a vector whose divergence should vanish
    stress,    ///< a symmetric, positive definite 2 × 2 tensor: xx, xy, yy
    given,     ///< a scalar that is read but not evolved, such as a bottom's height. These come last
    vector,    ///< any other vector
    partial,   ///< the density of a species or a phase, which may be absent
    fraction   ///< a share of the mass or the volume, from 0 to 1
  };

  bool is_vector() const { return kind == velocity || kind == magnetic || kind == vector; }

  Kind kind;
  std::string primitive, conserved;
  int n_components = 1;
  std::string suffix = {};  ///< follows the component: the `_2` of `v_x_2`
};

/// A sum of conserved variables, whose integral the history shows as `total_<name>`.
struct Total {
  std::string name;
  /// Indices of variables, with their weights.
  std::vector<std::pair<int, double>> terms;
};

/// The values that a parameter may take.
struct Range {
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  static constexpr Range above(double bound) { return {bound, infinity, true}; }
  static constexpr Range at_least(double bound) { return {bound, infinity, false}; }
  static constexpr Range between(double lowest, double highest) { return {lowest, highest, false}; }

  double lowest = -infinity, highest = infinity;
  bool excludes_lowest = false;
};

/// A key of the parameter file. Reading it also declares it, for the manual and for messages.
struct Key {
  static constexpr std::nullopt_t required = std::nullopt;

  std::string name;
  std::optional<std::string> fallback;  ///< the default as it would be typed; empty for none
  std::string description;
  Range range = {};
};

/// A user's formula in one variable.
class Law {
 public:
  virtual ~Law() = default;
  virtual Simd operator()(Simd argument) = 0;

  /// For the kernels that have the formula compiled in.
  FormulaInput input = {};
};

/// The value of a coefficient. The code of those kernels specialises it.
template <class = void>
struct CoefficientValue {
  static Simd at(double constant, Law *law, const Simd &argument) {
    return __builtin_expect(law != nullptr, 0) ? (*law)(argument) : Simd(constant);
  }
};

/// A number or a law. It is cheap to copy.
struct Coefficient {
  template <class Later = void>
  Simd operator()(const Simd &argument) const {
    return CoefficientValue<Later>::at(constant, law, argument);
  }
  bool is_zero() const { return !law && constant == 0 && !is_of_medium; }

  double constant = 0;
  Law *law = nullptr;
  /// Then it is 0 here, and the `Medium` has it.
  bool is_of_medium = false;
};

/// The coefficients that depend on the place or the state, at one point. The others are 0.
struct Medium {
  static constexpr std::array<const char *, 3> keys = {"Viscosity", "Conductivity", "Resistivity"};
  Simd viscosity = Simd(0.), conductivity = Simd(0.), resistivity = Simd(0.);

  bool is_valid() const {
    return all((min(viscosity, min(conductivity, resistivity)) >= Simd(0.)) &
               (viscosity + conductivity + resistivity < Simd(Range::infinity)));
  }
};

/// The code of the kernels that have its formulas compiled in specialises this. If it finds none, the library must.
template <class = void>
struct MediumValue {
  static bool find(const FormulaInput &, const Simd * /*place*/, const Simd * /*primitives*/, Medium &) {
    return false;
  }
};

/// The `Equations` section, as a system's constructor sees it.
class Constants {
 public:
  virtual ~Constants() = default;
  virtual double number(const Key &key) = 0;
  /// A list of `count` numbers. An empty value gives none.
  virtual std::vector<double> numbers(const Key &key, int count) = 0;
  /// A vector with one entry per direction. An empty value gives none.
  virtual std::vector<double> vector(const Key &key, int dim) { return numbers(key, dim); }
  /// A square matrix, row by row. An empty value gives none.
  virtual std::vector<double> matrix(const Key &key, int size) = 0;
  /// Says that the key that was read last is not used, as in "without X". If it is set, the user gets a warning.
  virtual void has_no_effect(const std::string & /*reason*/) {}
  /// A number, or a formula in the given variable, which may be empty. One of `Medium::keys` may be any formula. It
  /// must not be negative. Where its default is `none`, that gives −1.
  virtual Coefficient coefficient(const Key &key, const std::string & /*variable*/) { return {number(key)}; }

  /// What the library has read from files for the system, whose type the two agree on. It outlives the system.
  std::shared_ptr<const void> data;
};

/// The derivatives of n variables, or their fluxes, direction by direction.
template <class T, int n, int dim>
using ByDirection = std::array<Vec<T, n>, dim>;

/// What boundaries need to know of a system's diffusion.
struct DiffusionTraits {
  bool is_active = false;
  /// Whether the velocity diffuses, so that a wall can hold it.
  bool is_viscous = false;
  /// R if the variable after the velocity is θ = R T, with the energy in its place among the conserved ones. Else 0.
  double gas_constant = 0;
  /// See `has_eddy_viscosity`, from which it is filled in.
  bool takes_eddy_viscosity = false;
};

/// A gas's thermodynamics at one point, per mass.
struct Thermal {
  Simd temperature, enthalpy, sound_squared;
  Simd heat_capacity;  ///< c_p
};

/// What a model of turbulence adds to the dynamic viscosity.
struct EddyViscosity {
  /// The turbulent Prandtl number, and the Schmidt number too.
  static constexpr double prandtl = 0.9;
  Simd mu = Simd(0.);
};

/// A film of water that is no deeper counts as dry land.
constexpr double dry_depth = by_precision(1e-10, 1e-5);

/// What a system need not say. A system derives from this and hides the members that differ.
struct SystemDefaults {
  using Fluxes = std::tuple<EntropyConservative, Central>;
  using FaceFluxes = std::tuple<Rusanov>;

  /// Whether there is a non-conservative `product`.
  static constexpr bool has_product = false;
  /// Whether there is a `source`. If so, `source_is_active` may turn it off for a run.
  static constexpr bool has_source = false;
  /// Whether there is a `frozen_source(a, b)`: the source at a, with its rates of relaxation taken
  /// at b. Newton's method solves with it first.
  static constexpr bool has_frozen_source = false;
  /// Whether there are members `cleaning_factor` and `cleaning_speed`. Each step sets the latter.
  static constexpr bool has_cleaning = false;
  /// So many conserved variables, from `first_diffused` on, have a diffusive flux. With any, there are
  /// members `diffusion`, `diffused`, `diffusive_flux` and `diffusivity`.
  static constexpr int first_diffused = 0, n_diffused = 0;
  /// So many of the last conserved variables have no field, and users never see them. Between steps they follow from
  /// the others. With any, there are members `completed`, `settled` and `completed_source`.
  static constexpr int n_working = 0;
  /// So many of the last variables are `Field::given`. Fluxes, products and sources have no entries for them.
  static constexpr int n_given = 0;
  /// Whether results carry the formulas of `primitive` and `conserved`. For that these are run on `Traced` numbers.
  static constexpr bool describes_conversions = true;
  /// Whether some variable has no part in the `positives`, so that it must be checked for being finite by itself.
  static constexpr bool has_passive_variables = false;
  /// Whether there is a member `set_sizes`, which gets the largest size of each conserved variable at the start.
  static constexpr bool needs_sizes = false;
  /// How many amounts must not fall below 0, though they may reach it. With any, there are members `stocks`, `rationed`
  /// and `confine`, which stocks.h explains. `confine` acts where one is below the `least_stock` share of its mean.
  /// If that is above 0, it takes another as a third argument.
  static constexpr int n_stocks = 0;
  static constexpr double least_stock = 0;
  /// Whether the product carries a variable, such as a share of the volume, that must move exactly as the conserved
  /// ones do, or an interface would disturb the pressure. If so, the member `carried` gives the flux that it then has.
  static constexpr bool has_interfaces = false;
  /// Whether each wave is a shock, a fan or a contact, and never a shock with a fan on it. If so, or if there is a
  /// `bulk`, the subcells take steeper slopes.
  static constexpr bool has_convex_flux = false;
  /// Whether the first variable is a depth that may be 0, and the last the bottom below it. See shallow_water.h.
  static constexpr bool has_dry_land = false;
  /// Whether its temperature takes an iteration. If so, `point_of(w)` gives the point of primitive variables at once,
  /// and `state_of(point)` the conserved ones. Its energy may have any zero.
  static constexpr bool has_implicit_temperature = false;
  /// Whether it finds several `points` sooner together. They then have their temperatures as `degrees`.
  static constexpr bool searches_in_groups = false;
  /// See revolved.h.
  static constexpr bool is_revolved = false;
  /// A variable whose fluxes through the faces a term wants to see, or −1.
  static constexpr int watched = -1;
  /// So many of the last variables are ρY, and their points have the fractions `Y`.
  static constexpr int n_tracers = 0;
  /// How many of the `positives` are densities. These come first.
  static constexpr int n_densities = 1;

  /// Lines `Section/Key=value` that `--parameters` needs to print a file that runs.
  static std::vector<std::string> example() { return {}; }

  static std::vector<Total> totals() { return {}; }
  static bool source_is_active() { return true; }

  /// The jump from a to b that the Rusanov flux damps.
  template <class State>
  static State damped_jump(const State &a, const State &b) {
    return b - a;
  }
};

/// The variables that have a rate of change.
template <class System>
inline constexpr int n_evolved = System::n_variables - System::n_given;

template <class Tags>
std::vector<std::string> names_of() {
  return std::apply([](auto... tag) { return std::vector<std::string>{tag.name...}; }, Tags());
}

/// Whether the system is `Euler`, with or without tracers, for which the kernels have faster forms. Another that
/// derives from it is not.
template <class System>
inline constexpr bool is_plain_gas = false;

/// If this is above 0, the system is so many ideal gases, and a magnetic field if it has a product. gas_operator.h and
/// field_operator.h then ask it for these parts. A derived system does not inherit it.
template <class System>
inline constexpr int n_gases = is_plain_gas<System> ? 1 : 0;

/// Whether it is that of real_gas.h, with or without tracers. gas_operator.h serves that too.
template <class System, class = void>
inline constexpr bool is_real_gas = false;
template <class System>
inline constexpr bool is_real_gas<System, std::void_t<decltype(&System::set_reference)>> = true;

/// A system's gases as one, by which the shock sensor tells shocks from layers.
template <class T, int m>
struct Bulk {
  T rho;
  Vec<T, m> v;
  T p;
  T shock_pressure;  ///< what jumps at a shock and not at a layer: p, or p with the field's pressure
};

/// Whether the system has a member `bulk(point)`.
template <class System, class = void>
inline constexpr bool has_bulk = false;
template <class System>
inline constexpr bool has_bulk<System, std::void_t<decltype(std::declval<const System>().bulk(
                                           std::declval<typename System::template Point<Simd>>()))>> = true;

/// Whether it has a member `reported(point)`: for each of its `positives`, the density or pressure that results show.
template <class System, class = void>
inline constexpr bool has_reported = false;
template <class System>
inline constexpr bool has_reported<System, std::void_t<decltype(&System::reported)>> = true;

/// Whether the subcells take slopes of `sloped(point)`, which `from_sloped` makes conserved, and not of the primitives.
template <class System, class = void>
inline constexpr bool has_sloped = false;
template <class System>
inline constexpr bool has_sloped<System, std::void_t<decltype(&System::sloped)>> = true;

/// Whether `wave_term(w, s, n)` gives A(w) s, for those variables w and their slope s along a unit normal.
template <class System, class = void>
inline constexpr bool has_wave_term = false;
template <class System>
inline constexpr bool has_wave_term<System, std::void_t<decltype(std::declval<const System>().wave_term(
                                                std::declval<Vec<Simd, System::n_variables>>(),
                                                std::declval<Vec<Simd, System::n_variables>>(), Axis<0>()))>> = true;

/// Whether `thermal(point)` gives its `Thermal`.
template <class System, class = void>
inline constexpr bool has_thermal = false;
template <class System>
inline constexpr bool has_thermal<System, std::void_t<decltype(&System::thermal)>> = true;

/// Whether `add_pair_terms(point)` fills in what only the volume flux needs of a point.
template <class System, class = void>
inline constexpr bool has_pair_terms = false;
template <class System>
inline constexpr bool has_pair_terms<System, std::void_t<decltype(&System::add_pair_terms)>> = true;

/// Whether `bounded(w)` brings them back into their ranges, at a subcell's edge.
template <class System, class = void>
inline constexpr bool has_bounded = false;
template <class System>
inline constexpr bool has_bounded<System, std::void_t<decltype(&System::bounded)>> = true;

/// Whether a subcell's step ends with `stepped(start, u, slope, dt)`. The slope is a gradient times the subcell's
/// width: of the share of the volume if there are interfaces, and else of the first variable.
template <class System, class = void>
inline constexpr bool has_stepped = false;
template <class System>
inline constexpr bool has_stepped<System, std::void_t<decltype(&System::stepped)>> = true;

/// Whether `set_medium` tells a copy of the system about the point that it is then asked about.
template <class System, class = void>
inline constexpr bool has_medium = false;
template <class System>
inline constexpr bool has_medium<System, std::void_t<decltype(&System::set_medium)>> = true;

/// Whether `diffusive_flux` and `diffusivity` take an `EddyViscosity` as their last argument. If so, its points have
/// `rho` and `v`, and the latter is in `diffused` from the place `first_diffused_velocity`.
template <class System, class = void>
inline constexpr bool has_eddy_viscosity = false;
template <class System>
inline constexpr bool has_eddy_viscosity<
    System, std::void_t<decltype(std::declval<const System>().diffusive_flux(
                            std::declval<typename System::template Point<Simd>>(),
                            std::declval<ByDirection<Simd, System::n_diffused, System::dim>>(), EddyViscosity())),
                        decltype(std::declval<const System>().diffusivity(
                            std::declval<typename System::template Point<Simd>>(), EddyViscosity()))>> = true;

/// f_S of any kind. The central one is the same for all systems.
template <class Flux, class System, class Point, class N>
auto volume_flux(const System &system, const Point &a, const Point &b, const N &n) {
  if constexpr (std::is_same_v<Flux, Central>)
    return mean(system.flux(a, n), system.flux(b, n));
  else
    return system.two_point_flux(Flux(), a, b, n);
}

}  // namespace crkfr
