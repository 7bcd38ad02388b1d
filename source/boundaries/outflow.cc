#include "crkfr/boundaries/outflow.h"

namespace crkfr {
namespace {

constexpr double most_resistive_stiffness = 1.5;

/// In a shock that is leaving, ū is no state behind it or before it, and the contact flux would send back up to 5% of
/// the pressure. So by this share the outside is the state behind the shock, at the line's far end, and the flux is
/// Rusanov's, which holds the incoming wave to that state more firmly. It is 1 at the default `Maximum blending`.
/// A shock that runs along the boundary changes the density along the face and not along the lines, and is left alone.
Simd share_of_shock(const BoundaryPatch &patch, const Simd &blending, ConstNodes own, ConstNodes far) {
  if (patch.space.settings.face_flux == Rusanov::name || !any(blending > Simd(0.))) return Simd(0.);
  Simd across(0.), least = own[0][0], most = least;
  for (int k = 0; k < own.n_nodes(); ++k) {
    across = max(across, abs(far[k][0] - own[k][0]));
    least = min(least, own[k][0]);
    most = max(most, own[k][0]);
  }
  const Simd along = most - least;
  return min(2. * blending, Simd(1.)) * select(across < along, across / along, Simd(1.));
}

const BoundaryRegistration<Outflow> registration("outflow");

}  // namespace

/// As the node's value plus a correction, so that a uniform line has exactly its own mean.
void average_lines(const BoundaryPatch &patch, const BatchArray &u, ConstNodes own, Nodes mean, Nodes far_ends) {
  const Element &element = patch.space.element;
  const Nodes layer = far_ends;
  fill(mean, Simd(0.));
  for (int depth = 1; depth < element.n; ++depth) {
    patch.gather(u, depth, layer);
    for_each_entry(mean, [&](int k, int v) { mean[k][v] += element.line.weights[depth] * (layer[k][v] - own[k][v]); });
  }
  accumulate(mean, Simd(1.), own);
}

void Outflow::show(const BoundaryFlow &flow, Trace outside) {
  const ConstNodes own = flow.inside.states();
  const Nodes mean = outside.states();
  const Nodes far = flow.patch.scratch(own.width());
  average_lines(flow.patch, flow.solution, own, mean, far);
  shock = share_of_shock(flow.patch, flow.inside.blending(), own, far);
  if (any(shock > Simd(0.)))
    for_each_entry(mean, [&](int k, int v) { mean[k][v] += shock * (far[k][v] - mean[k][v]); });
  if (anchor && serial == flow.patch.space.serial) draw_to_anchor(flow.patch, mean);
  for (int k = 0; k < own.n_nodes(); ++k) {
    const Mask supersonic = leaving_mach_number(own.nodes(k, 1), flow.patch.unit_normals[k]) > Simd(1.);
    for (int v = 0; v < own.width(); ++v) mean[k][v] = select(supersonic, own[k][v], mean[k][v]);
  }

  copy(mean, outside.averages());
  accumulate(outside.averages(), Simd(-1.), own);
  accumulate(outside.averages(), Simd(1.), flow.inside.averages());

  const Nodes own_flux = flow.patch.scratch(own.width());
  physics.flux(mean, flow.patch.normals, outside.fluxes());
  physics.flux(own, flow.patch.normals, own_flux);
  accumulate(outside.fluxes(), Simd(-1.), own_flux);
  accumulate(outside.fluxes(), Simd(1.), flow.inside.fluxes());
}

/// By a difference, since the way to the primitive variables and back is not exact.
void Outflow::draw_to_anchor(const BoundaryPatch &patch, Nodes mean) {
  const int width = mean.width();
  const Nodes both = patch.scratch(2 * width), before = both.columns(0, width), after = both.columns(width, width);
  physics.to_primitive(mean, before);
  anchor->pull(patch, before, after);
  accumulate(after, Simd(1.), before);
  physics.to_conserved(before, before);
  physics.to_conserved(after, after);
  for_each_entry(mean, [&](int k, int v) { mean[k][v] += after[k][v] - before[k][v]; });
}

void Outflow::diffuse(const BoundaryFlow &flow, ConstTrace, Nodes, Nodes fluxes) {
  const Discretisation &space = flow.patch.space;
  copy(flow.patch.mean_diffusive_fluxes, space.diffused_part(fluxes));
  const double stiffness = space.kernels.diffusion->stiffness;
  if (stiffness > most_resistive_stiffness)
    reduce_current(flow.inside.averages(), 1 - most_resistive_stiffness / stiffness, fluxes);
}

/// Resistivity does not damp a field without current, so nothing but the waves holds back what
/// the extrapolated current feeds into it. Where they are too slow, this takes a share of it away.
void Outflow::reduce_current(ConstNodes states, double share, Nodes fluxes) const {
  const Variables::Placed *magnetic = physics.variables.first_of(Field::magnetic);
  const auto energy = physics.energy_index();
  for (int k = 0; k < states.n_nodes() && magnetic; ++k)
    for (int v = magnetic->first; v < magnetic->first + magnetic->n_components; ++v) {
      if (energy) fluxes[k][*energy] -= share * states[k][v] * fluxes[k][v];
      fluxes[k][v] *= 1 - share;
    }
}

Simd Outflow::leaving_mach_number(ConstNodes state, const Simd *normal) {
  physics.to_primitive(state, primitives);
  std::optional<Simd> slowest;
  for (const Variables::Placed &field : physics.variables.fields) {
    if (field.kind != Field::velocity) continue;
    Simd outwards(0.);
    for (int d = 0; d < std::min(physics.dim, field.n_components); ++d)
      outwards += primitives[0][field.first + d] * normal[d];
    slowest = min(slowest.value_or(outwards), outwards);
  }
  return slowest.value_or(Simd(0.)) / physics.wave_speed(state[0], normal);
}

}  // namespace crkfr
