#include "crkfr/boundaries/state.h"

#include "crkfr/discretisation/bounds.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

const BoundaryRegistration<GivenState> registration("state");

}  // namespace

GivenState::GivenState(Keys &keys, const Physics &system) : physics(system) {
  formulas = keys.state("The state outside, in x, y, z, t. None means the initial condition's formula.");
  eddies = SyntheticEddies::read(keys, physics);
}

void GivenState::prepare(const std::vector<BoundaryPatch *> &patches) {
  if (!eddies) return;
  eddies->prepare(patches, [&](BoundaryPatch &patch, int k) {
    return physics.physical_speeds(patch.given(0)[k], patch.unit_normals[k]).first;
  });
}

std::string GivenState::convert(const BoundaryPatch &patch, double time, Nodes values) {
  if (const auto breach = find_out_of_bounds(physics.variables, values, slack_of_input))
    return fmt::format("In the state of {} at t = {:.6g}, {}.", patch.describe(breach->lane), time, breach->text);
  physics.to_conserved(values, values);
  const Simd admissible = select(physics.admissible(values), Simd(1.), Simd(0.));
  for (int l = 0; l < lanes; ++l)
    if (lane(admissible, l) == 0)
      return fmt::format("The state of {} is not admissible at t = {:.6g}.", patch.describe(l), time);
  return {};
}

void GivenState::show(const BoundaryFlow &flow, Trace outside) {
  BoundaryPatch &patch = flow.patch;
  if (eddies) {
    const auto g = [&](double time, Nodes primitives) { stir(patch, time, primitives); };
    return show_mapped(flow, g, outside);
  }
  const Tableau &tableau = formulas->uses_time ? *flow.stages.tableau : forward_euler();
  const Nodes flux = patch.scratch(physics.variables.size());
  copy(patch.given(flow.stages.time), outside.states());
  fill(outside.records(), Simd(0.));
  for (int j = 0; j < tableau.n_stages(); ++j) {
    const ConstNodes states = patch.given(flow.stages.time_of(j));
    physics.flux(states, patch.normals, flux);
    accumulate(outside.fluxes(), Simd(tableau.b()[j]), flux);
    accumulate(outside.averages(), Simd(tableau.b()[j]), states);
  }
}

void GivenState::impose(const BoundaryFlow &flow, Nodes fluxes) {
  if (!eddies) return;
  const Nodes outside = flow.patch.scratch(fluxes.width());
  physics.to_primitive(flow.patch.given(flow.stages.mean_time()), outside);
  eddies->add(flow.patch, flow.stages.mean_time(), outside);
  eddies->hold(flow, outside, fluxes);
}

Simd GivenState::frequency(BoundaryPatch &patch, double time) {
  const Nodes speeds = patch.scratch(1);
  physics.speed(patch.given(time), patch.gradients, speeds);
  Simd fastest(0.);
  for (int k = 0; k < patch.n_nodes; ++k) fastest = max(fastest, *speeds[k]);
  return fastest;
}

/// Replaces the primitive variables inside by the given ones with the eddies.
void GivenState::stir(BoundaryPatch &patch, double time, Nodes primitives) {
  const ConstNodes given = patch.given(time);
  const Nodes outside = patch.scratch(primitives.width());
  physics.to_primitive(given, outside);
  if (const std::optional<int> p = physics.energy_index())
    for (int k = 0; k < patch.n_nodes; ++k) {
      const Simd ratio = 1. + give(given[k], patch.unit_normals[k]) * (primitives[k][*p] / outside[k][*p] - 1.);
      for (int v = 0; v < physics.variables.first_of(Field::velocity)->first; ++v) outside[k][v] *= ratio;
      outside[k][*p] *= ratio;
    }
  eddies->add(patch, time, outside);
  copy(outside, primitives);
}

/// How far the pressure outside follows that inside. A subsonic inflow can hold only u + p/(ρc), so at a fixed
/// pressure the eddies would lose a share of their normal velocity that grows with the Mach number M. Beyond
/// 1 − M, the inflow would amplify the sound that it reflects.
Simd GivenState::give(const Simd *state, const Simd *normal) const {
  const auto [speed, sound] = physics.physical_speeds(state, normal);
  Simd outwards(0.);
  for (int d = 0; d < physics.dim; ++d)
    outwards += state[physics.variables.first_of(Field::velocity)->first + d] * normal[d];
  return select(outwards < Simd(0.), max(1. - speed / sound, Simd(0.)), Simd(0.));
}

}  // namespace crkfr
