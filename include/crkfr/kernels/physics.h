// A system, for the code that knows no system: what it says of itself, and its pointwise functions.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/kernels/conversions.h"
#include "crkfr/numerics/nodes.h"

#include <functional>

namespace crkfr {

class PointFunction;
class Reactions;
class Thermodynamics;
template <class T>
struct Partials;

/// They are compiled once the input is read. States are conserved unless said otherwise. A pointer stands for the
/// numbers of one node.
struct SystemFunctions {
  using OnNodes = std::function<void(ConstNodes states, Nodes values)>;
  using OnTwo = std::function<void(ConstNodes, ConstNodes, Nodes values)>;
  using AtNode = std::function<Simd(const Simd *u, const Simd *other)>;

  OnNodes to_primitive, to_conserved;
  std::function<std::optional<Conversions>()> conversions;
  /// Sets the working variables from the others.
  std::function<void(Nodes u)> complete;
  /// What the system does at each node after a step or a change of mesh. It ends with `complete`.
  std::function<void(Nodes u)> settle;
  /// Adds to a user's source what that implies for the working variables.
  OnNodes complete_source;
  OnNodes positives;
  /// In their places, the densities and pressures that results show. For most systems they are the same.
  OnNodes reported;
  /// The lanes in which all of the states are admissible.
  std::function<Mask(ConstNodes u)> admissible;
  /// The stocks of the mean state. Weights add up to 1. This and the next are empty without `n_stocks`.
  std::function<void(ConstNodes u, const SimdArray &weights, Simd *values)> mean_stocks;
  /// Brings the stocks within their bounds in a cell whose mean is, and keeps that mean.
  std::function<void(Nodes u, const SimdArray &weights)> confine;
  /// The same without a `least_stock`, which would spread an interface.
  decltype(confine) confine_subcells;

  OnNodes entropy, kinetic_energy;
  /// η′(u) · change, and the entropy's flux along a normal.
  AtNode entropy_change, entropy_flux;

  /// Of states along normals: f, and σ times the normal's length.
  OnTwo flux, speed;
  /// max(c, c_h) along a unit normal: σ without the flow.
  AtNode wave_speed;
  /// |v| and c along a unit normal. Unlike the two above, they do not depend on the step's c_h.
  std::function<std::pair<Simd, Simd>(const Simd *u, const Simd *normal)> physical_speeds;
  /// The jump from some states to others that dissipation acts on.
  OnTwo damped_jump;

  /// The source, with its rates taken at `frozen` unless that is null, and its derivative by one variable.
  std::function<void(const Simd *u, const Simd *frozen, Simd *values)> source;
  std::function<void(const Simd *u, const Simd *frozen, int variable, Simd *values)> source_derivative;

  /// Sets c_h, given the speed that the step size leaves for it.
  std::function<void(double available)> set_cleaning_speed;
  /// Takes the largest size of each conserved variable at the start. It is empty unless the system wants them.
  std::function<void(const std::vector<double> &sizes)> set_sizes;

  /// Of primitive variables. It is empty unless the system `has_thermal`.
  std::function<Thermal(const Simd *w)> thermal;
  /// Those of a real gas, which are empty for other systems. See equations/real_gas.h.
  struct {
    std::function<Partials<Simd>(const Simd &rho, const Simd &temperature)> partials;
    std::function<Simd(const Simd *u)> temperature;
    std::function<Mask(const Simd *u)> is_in_range;
    std::function<void(double rho, double temperature)> set_reference;
  } real_gas;

  /// The object that they, and the kernels, refer to.
  std::shared_ptr<void> system;
};

struct Physics : SystemFunctions {
  Physics(int dimension, Variables named) : dim(dimension), n_directions(dimension), variables(std::move(named)) {}

  /// Whether the plane turns about the x axis.
  bool is_revolved() const { return n_directions > dim; }

  /// The place of the `fluid`'s energy.
  std::optional<int> energy_index() const { return fluid ? std::optional(fluid->energy) : std::nullopt; }

  /// That of the mesh, and the components that a direction or a force can have.
  int dim, n_directions;
  Variables variables;
  std::vector<std::string> flux_names, face_flux_names = {Rusanov::name};
  /// Without a product, one side's flux is the negative of the other's.
  bool has_product = false;
  bool has_source = false, has_frozen_source = false, has_interfaces = false;
  bool has_convex_flux = false, has_dry_land = false, has_stepped = false;
  /// Whether it is a gas, or several.
  bool has_bulk = false;
  /// Whether what is damped depends on a given field, as a surface does on its bottom. Then these are the variables
  /// on which that field pushes. Both are known once the system is compiled.
  bool has_bottom = false;
  std::vector<int> pushed;
  DiffusionTraits diffusion;
  /// The variables that diffuse in this run, which may be none.
  int first_diffused = 0, n_diffused = 0;
  /// See equations/stocks.h.
  int n_stocks = 0;
  /// If it is one fluid with a temperature.
  std::optional<FluidPlaces> fluid;
  /// γ, if the system says that it is one ideal gas. Else 0. All but its `Thermodynamics` ask that instead.
  double heat_ratio = 0;
  bool has_thermal = false, has_implicit_temperature = false;
  /// Of the `fluid`, or null.
  std::shared_ptr<Thermodynamics> gas;
  /// Those of a mechanism, or null.
  std::shared_ptr<Reactions> reactions;
  /// From primitive variables, the values of those that are `measured`.
  std::function<void(const Simd *w, Simd *values)> measure;
  /// With a modelled viscosity: the molecular μ, in the place and the primitive variables.
  std::shared_ptr<PointFunction> viscosity;
};

template <class System, class = void>
inline constexpr bool has_ideal_gas = false;
template <class System>
inline constexpr bool has_ideal_gas<System, std::void_t<decltype(std::declval<const System>().ideal_gas().gamma)>> =
    true;

/// While the input is read, a system with other numbers of species or tracers stands in for the run's.
template <class System>
void describe(const System &system, Physics &physics) {
  physics.flux_names = names_of<typename System::Fluxes>();
  physics.face_flux_names = names_of<typename System::FaceFluxes>();
  physics.has_bulk = has_bulk<System>;
  physics.has_convex_flux = System::has_convex_flux || has_bulk<System>;
  physics.has_dry_land = System::has_dry_land;
  physics.has_stepped = has_stepped<System>;
  physics.has_thermal = has_thermal<System>;
  physics.has_implicit_temperature = System::has_implicit_temperature;
  physics.has_product = System::has_product;
  physics.has_source = System::has_source && system.source_is_active();
  physics.has_frozen_source = System::has_frozen_source;
  physics.has_interfaces = System::has_interfaces;
  // An eddy viscosity diffuses even in a gas that has none of its own.
  const bool has_eddies = physics.diffusion.is_active;
  if constexpr (System::n_diffused > 0) physics.diffusion = system.diffusion();
  physics.diffusion.is_active = physics.diffusion.is_active || has_eddies;
  physics.diffusion.takes_eddy_viscosity = has_eddy_viscosity<System>;
  physics.first_diffused = System::first_diffused;
  physics.n_diffused = physics.diffusion.is_active ? System::n_diffused : 0;
  physics.n_stocks = System::n_stocks;
  if (physics.diffusion.gas_constant > 0) physics.fluid = physics.variables.fluid_places();
  if constexpr (has_ideal_gas<System>) physics.heat_ratio = system.ideal_gas().gamma;
}

}  // namespace crkfr
