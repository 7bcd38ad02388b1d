#include "crkfr/boundaries/no_slip.h"

#include "crkfr/boundaries/gas_boundary.h"
#include "crkfr/boundaries/wall_heat.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// The place of its formula, if the key is set.
std::optional<int> read(Keys &keys, const Key &key, std::vector<Key> &wanted) {
  if (keys.has_default(key)) return std::nullopt;
  wanted.push_back(key);
  return wanted.size() - 1;
}

const BoundaryRegistration<NoSlip> registration("no slip");

}  // namespace

/// Gas that is blown in at one node of a wall, or sucked out. It has the wall's velocity along it.
struct NoSlip::Blowing {
  /// `given` has the mass per area and time, and then the same of each tracer or species. `room` becomes the gas that
  /// passes. What leaves is that beside the wall, and what comes in has the wall's temperature unless that is null.
  Blowing(const Physics &system, const Simd *own, const Simd *given, const Simd *temperature, bool has_composition,
          Simd *room)
      : physics(system), gas(*physics.fluid), passing(room), mass(given[0]) {
    const Mask enters = mass > Simd(0.);
    std::copy_n(own, physics.variables.size(), room);
    for (const int v : has_composition ? gas.densities : gas.tracers) room[v] = select(enters, *++given / mass, own[v]);
    if (any(enters) && (temperature || has_composition)) {
      physics.gas->set_temperature(room, temperature ? *temperature : physics.gas->thermal(own).temperature);
      for (const int v : gas.densities) room[v] = select(enters, room[v], own[v]);
    }
    thermal = physics.gas->thermal(room);
    // Pores choke at the speed of sound.
    const Simd sound = sqrt(thermal.sound_squared);
    velocity = max(min(mass / gas.density(room), sound), -sound);
  }

  /// Adds what passes to the flux of a closed wall. `speed` is λ, times the normal's `length`.
  void add_flux(const Simd *wall_velocity, const Simd *unit_normal, const Simd &length, const Simd &speed,
                Simd *flux) const {
    const Simd outwards = -mass * length;
    Simd enthalpy = thermal.enthalpy + 0.5 * velocity * velocity;
    for (const int v : gas.densities) flux[v] = outwards * (passing[v] / gas.density(passing));
    for (int c = 0; c < gas.n_velocities; ++c) {
      // The mirror damps the momentum across the wall towards 0, and this takes that to the given one.
      flux[gas.velocity + c] += outwards * wall_velocity[c] + speed * mass * unit_normal[c];
      enthalpy += 0.5 * wall_velocity[c] * wall_velocity[c];
    }
    flux[gas.energy] = outwards * enthalpy;
    for (const int v : gas.tracers) flux[v] = outwards * passing[v];
  }

  const Physics &physics;
  const FluidPlaces &gas;
  const Simd *passing;
  Simd mass;
  Thermal thermal;
  /// Into the fluid.
  Simd velocity;
};

NoSlip::NoSlip(Keys &keys, const Physics &system, const Failure &inviscid) : Wall(keys, system) {
  if (const Variables::Placed *velocity = physics.variables.first_of(Field::velocity)) {
    first = velocity->first;
    n_velocities = velocity->n_components;
  }
  if (physics.fluid) energy = physics.fluid->energy;
  std::vector<Key> wanted;
  const bool has_temperature = physics.fluid.has_value();
  for (int c = 0; c < n_velocities && (physics.diffusion.is_viscous || has_temperature); ++c)
    wanted.push_back(
        {std::string("v_") + "xyz"[c], "0",
         std::string("The wall's velocity along ") + "xyz"[c] + ", in x, y, z, t. It must slide along itself."});
  if (has_temperature) read_heat(keys, wanted);
  if (is_gas_alone(physics)) read_blowing(keys, wanted);
  formulas = keys.formulas(wanted);
  if (is_gas_alone(physics) && !physics.variables.species.empty()) has_composition = keys.add_composition(formulas);
  if (has_composition && !blowing) throw keys.error("a wall's composition is that of its Blowing, which it lacks.");
  if (!physics.diffusion.is_viscous || !formulas) throw Failure(inviscid);
}

std::string NoSlip::convert(const BoundaryPatch &patch, double time, Nodes values) {
  for (int k = 0; k < patch.n_nodes; ++k) {
    Simd across(0.), squared(0.);
    for (int d = 0; d < physics.dim; ++d) {
      across += values[k][d] * patch.unit_normals[k][d];
      squared += values[k][d] * values[k][d];
    }
    for (int l = 0; l < lanes; ++l) {
      const double speed = std::sqrt(lane(squared, l)),
                   excess = std::abs(lane(across, l)) - by_precision(1e-6, 1e-5) * speed - by_precision(1e-12, 1e-6);
      if (excess > 0 && excess > speed * patch.normal_error(l))
        return fmt::format(
            "The velocity of {} is not along the wall at t = {:.6g}: {:.3g} of it points outwards. A wall can only "
            "slide; to let gas through, use the key Blowing.",
            patch.describe(l), time, lane(across, l));
    }
    for (int d = 0; d < physics.dim; ++d) values[k][d] -= across * patch.unit_normals[k][d];
    if (const unsigned blown = blowing ? bits_of(values[k][*blowing] > Simd(0.)) : 0;
        blown != 0 && first > 1 && !has_composition)
      return fmt::format("The gas that {} blows in needs its Composition, or its mass fractions.",
                         patch.describe(__builtin_ctz(blown)));
    // The tracers and the species become their fluxes, whose averages over a step are not the products of the averages.
    for (int i = blowing.value_or(values.width()) + 1; i < values.width(); ++i) values[k][i] *= values[k][*blowing];
  }
  return {};
}

void NoSlip::impose(const BoundaryFlow &flow, Nodes fluxes) {
  if (!blowing) return;
  const ConstNodes wall = average_of_given(flow), own = primitives_of(flow);
  for (int k = 0; k < own.n_nodes(); ++k)
    blowing_at(wall[k], own[k])
        .add_flux(wall[k], flow.patch.unit_normals[k], flow.patch.normal_length(k), *flow.inside.speeds()[k],
                  fluxes[k]);
}

void NoSlip::diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes) {
  const Nodes wall = average_of_given(flow);
  if (blowing) add_velocity_across(flow, wall);
  const Nodes own = variables_of(flow);
  set_jumps(flow, outside, half_jumps);
  multiply(half_jumps, Simd(0.5));
  for (int k = 0; k < own.n_nodes(); ++k) {
    for (int c = 0; c < n_velocities; ++c) half_jumps[k][first + c] = wall[k][c] - own[k][first + c];
    if (temperature)
      half_jumps[k][energy] = physics.gas->diffused_per_degree() * wall[k][*temperature] - own[k][energy];
  }
  const std::optional<int> modelled = physics.variables.modelled_viscosity;
  for (int k = 0; k < own.n_nodes() && modelled; ++k) half_jumps[k][*modelled] = -own[k][*modelled];
  set_penalised_fluxes(flow, half_jumps, fluxes);
  if (heat_law) balance_heat(flow, wall, own, half_jumps, fluxes);
  model(flow, wall, own, fluxes);
  if (modelled) copy(fluxes.columns(*modelled, 1), own.columns(*modelled, 1));

  // Only the wall's own motion does work. `own` takes the stress and the flux of energy.
  for (int k = 0; k < own.n_nodes(); ++k) {
    Simd work = temperature ? fluxes[k][energy] : heat ? wall[k][*heat] * flow.patch.normal_length(k) : Simd(0.);
    for (int c = 0; c < n_velocities; ++c) {
      work += (temperature ? wall[k][c] - own[k][first + c] : wall[k][c]) * fluxes[k][first + c];
      own[k][first + c] = fluxes[k][first + c];
    }
    if (physics.fluid) own[k][energy] = work;
  }
  average_with_image(flow.patch, fluxes);
  copy(own.columns(first, n_velocities), fluxes.columns(first, n_velocities));
  if (physics.fluid) copy(own.columns(energy, 1), fluxes.columns(energy, 1));
  if (modelled) copy(own.columns(*modelled, 1), fluxes.columns(*modelled, 1));
}

/// The wall is held at the temperature at which the law gives the heat that the scheme then conducts. That is as stable
/// as a given temperature, however steep the law is.
void NoSlip::balance_heat(const BoundaryFlow &flow, Nodes wall, ConstNodes own, Nodes half_jumps, Nodes fluxes) {
  const double per_degree = physics.gas->diffused_per_degree(), time = flow.stages.mean_time();
  NodeArray warmer(own.n_nodes(), fluxes.width()), conducted = warmer;
  copy(half_jumps, warmer);
  accumulate(warmer.view().columns(energy, 1), Simd(1.), own.columns(energy, 1));
  set_penalised_fluxes(flow, warmer, conducted);
  for (int k = 0; k < own.n_nodes(); ++k) {
    const Simd length = flow.patch.normal_length(k), per_area = select(length > Simd(0.), 1. / length, Simd(0.));
    Simd heat_now = fluxes[k][energy];
    for (int c = 0; c < n_velocities; ++c) heat_now -= own[k][first + c] * fluxes[k][first + c];
    const Simd gas = own[k][energy] / per_degree, rise = conducted[k][energy] - fluxes[k][energy];
    const WallHeat found =
        balanced_heat(*heat_law, flow.patch.points[k], time, {gas, per_area * heat_now}, per_area * rise / gas);
    wall[k][heat.value_or(0)] = found.flux;
    half_jumps[k][energy] = per_degree * (found.temperature - gas);
  }
}

void NoSlip::read_heat(Keys &keys, std::vector<Key> &wanted) {
  temperature = read(
      keys, {"Temperature", "adiabatic", "The wall's temperature, in x, y, z, t, or 'adiabatic'.", Range::above(0)},
      wanted);
  const Key heat_key = {
      "Heat flux", "none",
      "The heat that goes into the fluid per area and time, in x, y, z, t and the wall's temperature T."};
  heat = read(keys, heat_key, wanted);
  if (heat) heat_law = keys.law_of_temperature(heat_key);
  // Its place among the formulas is filled in as the law is evaluated.
  if (heat_law) wanted.back() = {};
  if (temperature && heat) throw keys.error("the wall has a Temperature too, and can hold only one of them.");
}

void NoSlip::read_blowing(Keys &keys, std::vector<Key> &wanted) {
  blowing = read(keys,
                 {"Blowing", "0",
                  "The mass that goes into the fluid per area and time, in x, y, z, t. It is negative for suction."},
                 wanted);
  for (const Key &key : blowing ? entering_tracers(physics.variables) : std::vector<Key>()) wanted.push_back(key);
}

NoSlip::Blowing NoSlip::blowing_at(const Simd *wall, const Simd *own) {
  return {
      physics,         own, wall + blowing.value_or(0), temperature ? wall + *temperature : nullptr, has_composition,
      blown_gas.data()};
}

void NoSlip::add_velocity_across(const BoundaryFlow &flow, Nodes wall) {
  const ConstNodes own = primitives_of(flow);
  for (int k = 0; k < own.n_nodes(); ++k) {
    const Simd inwards = blowing_at(wall[k], own[k]).velocity;
    for (int d = 0; d < physics.dim; ++d) wall[k][d] -= inwards * flow.patch.unit_normals[k][d];
  }
}

ConstNodes NoSlip::primitives_of(const BoundaryFlow &flow) {
  const Nodes primitives(variables.data(), flow.patch.n_nodes, physics.variables.size());
  physics.to_primitive(flow.inside.averages(), primitives);
  return primitives;
}

Nodes NoSlip::variables_of(const BoundaryFlow &flow) {
  const Discretisation &space = flow.patch.space;
  const Nodes w(variables.data(), flow.patch.n_nodes, space.n_variables);
  space.kernels.diffusion->variables(flow.inside.averages(), space.diffused_part(w));
  return w;
}

}  // namespace crkfr
