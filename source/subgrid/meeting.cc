#include "crkfr/subgrid/meeting.h"

namespace crkfr {

Meeting::Meeting(const Discretisation &discretisation)
    : space(discretisation),
      kernels(*space.kernels.subgrid),
      grid(SubcellGrid::of(space.element)),
      layout(space),
      limiter(space.physics, space.batches.curved),
      changes(layout.n_chunks, layout.n),
      states(changes),
      nodal_normals(space.element.n_face_nodes, 3),
      own_fluxes(space.element.n_face_nodes, layout.n),
      half_jumps(layout.n_chunks, layout.n_diffused),
      diffusive_fluxes(half_jumps) {
  edges = corrections = fluxes = {states, states};
}

void Meeting::hold(ConstNodes own_side, ConstNodes other_side, int face, const SubfaceNormals &normals, double dt,
                   bool diffuses) {
  subfaces = &normals;
  direction = direction_of(face);
  // The kernels of a box know only the axes.
  lower = space.batches.curved || outward_sign(face) > 0 ? own : other;
  const std::array<Side, 2> sides = {layout(own_side), layout(other_side)};
  find_edges(own, sides[own], sides[other], dt);
  find_edges(other, sides[other], sides[own], dt);
  const auto edges_of = [&](int who) {
    return Edges{edges[who], sides[who].outer, sides[who].inner, sides[who].damping, sides[who].stocks};
  };
  kernels.flux(edges_of(lower), edges_of(1 - lower), grid.in_place, {direction, normals.normals()}, fluxes[0],
               fluxes[1]);
  has_diffusion = diffuses && layout.n_diffused > 0;
  if (has_diffusion) diffuse(sides);
}

/// The outer subcell was moved with its neighbour's slope. Now it gets its own.
CRKFR_KERNEL void Meeting::find_edges(Who who, const Side &side, const Side &beyond, double dt) {
  const Nodes edge = edges[who], moved = corrections[who], change = changes;
  const int n = layout.n;
  for (int chunk = 0; chunk < layout.n_chunks; ++chunk) {
    Simd *difference = moved[chunk], *slope = edge[chunk];
    for (int v = 0; v < n; ++v) difference[v] = beyond.outer[chunk][v] - side.outer[chunk][v];
    const Simd &per_other = *beyond.per_width[chunk];
    const Simd reach = select(per_other > Simd(0.), 2. * per_other / (per_other + *side.per_width[chunk]), Simd(2.));
    limiter(side.outer[chunk], side.rise[chunk], difference, reach, subfaces->unit_normals()[chunk],
            who == own ? 1 : -1, slope);
    for (int v = 0; v < n; ++v) {
      slope[v] *= *side.steepness[chunk];
      change[chunk][v] = slope[v] - side.slope[chunk][v];
      moved[chunk][v] = Simd(0.);
    }
  }
  kernels.drift(side.outer, change, {direction, subfaces->unit_normals()}, side.per_width, sense(who) * dt / 2, moved);
  for (int chunk = 0; chunk < layout.n_chunks; ++chunk) {
    Simd *centre = moved[chunk], *slope = edge[chunk];
    for (int v = 0; v < n; ++v) centre[v] += side.centre[chunk][v];
    const Mask is_sloped = limiter.keeps_positive(centre, slope);
    for (int v = 0; v < n; ++v) {
      const Simd middle = select(is_sloped, centre[v], side.outer[chunk][v]),
                 half = select(is_sloped, 0.5 * slope[v], Simd(0.));
      edge[chunk][v] = middle + half;
      moved[chunk][v] = (middle - half) - (side.centre[chunk][v] - 0.5 * side.slope[chunk][v]);
    }
  }
}

/// The interior penalty method, as between polynomials. Between subcells it is the central difference.
void Meeting::diffuse(const std::array<Side, 2> &sides) {
  for_each_entry(half_jumps, [&](int chunk, int v) {
    half_jumps[chunk][v] = 0.5 * (sides[other].diffused[chunk][v] - sides[own].diffused[chunk][v]);
    diffusive_fluxes[chunk][v] = 0.5 * (sides[own].diffusive_flux[chunk][v] - sides[other].diffusive_flux[chunk][v]);
  });
  std::array<DiffusiveSupply, 2> supplies;
  for (const Who who : {own, other}) {
    const Side &side = sides[who];
    const Nodes u = who == own ? states : changes;
    kernels.from_sloped(side.outer, u);
    space.kernels.diffusion->add_penalty(u, half_jumps, side.lift, subfaces->unit_normals(), 0.5, diffusive_fluxes,
                                         side.sites);
    supplies[who] = {u, side.lift, side.sites, side.stocks, 1};
  }
  space.kernels.diffusion->ration(supplies[own], supplies[other], subfaces->unit_normals(), diffusive_fluxes);
  for_each_entry(half_jumps, [&](int chunk, int v) { diffusive_fluxes[chunk][v] *= *subfaces->areas()[chunk]; });
}

CRKFR_KERNEL void Meeting::leave_for_subcells(Who who, double factor, Nodes result) const {
  const auto [flux, correction] = layout.result_parts(result);
  const Simd weight(factor * sense(who));
  const ConstNodes seen = flux_for(who);
  for (int chunk = 0; chunk < layout.n_chunks; ++chunk) {
    for (int v = 0; v < layout.n; ++v) {
      flux[chunk][v] = weight * seen[chunk][v];
      correction[chunk][v] = corrections[who][chunk][v];
    }
  }
  if (has_diffusion) accumulate(space.diffused_part(flux), Simd(who == own ? -factor : factor), diffusive_fluxes);
}

void Meeting::leave_for_polynomial(Who who, double factor, ConstTrace trace, const NodalFluxes &nodal, int l) {
  grid.face_fit.to_nodes(flux_for(who), factor * sense(who), nodal.fluxes, l);
  if (space.physics.has_bottom || space.physics.has_interfaces)
    add_own_fluxes(who, who == own ? factor : -factor, trace, nodal.fluxes, l);
  if (!nodal.half_jumps.empty()) leave_diffusion(nodal, l);
}

/// A finished trace holds the flux of a carried variable too. And a lake stays at rest only if each node feels its own
/// pressure, which the fit of those on the subfaces is not.
void Meeting::add_own_fluxes(Who who, double factor, ConstTrace trace, Nodes nodal, int l) {
  grid.face_fit.to_nodes(subfaces->normals(), 1, nodal_normals, l);
  const auto add = [&](int v, double sign) {
    for (int k = 0; k < nodal.n_nodes(); ++k)
      lane(nodal[k][v], l) += static_cast<Real>(sign * lane(own_fluxes[k][v], l));
  };
  if (space.physics.has_interfaces) {
    kernels.carried(trace.averages(), trace[space.kernels.faces->stocks][0], nodal_normals, own_fluxes);
    for (int v = 0; v < layout.n; ++v) add(v, factor);
    return;
  }
  space.physics.flux(trace.averages(), nodal_normals, own_fluxes);
  for (const int v : space.physics.pushed) add(v, factor);
  kernels.from_sloped(edges[who], states);
  space.physics.flux(states, subfaces->normals(), changes);
  grid.face_fit.to_nodes(changes, 1, own_fluxes, l);
  for (const int v : space.physics.pushed) add(v, -factor);
}

void Meeting::leave_diffusion(const NodalFluxes &nodal, int l) const {
  grid.face_fit.to_nodes(half_jumps, 1, nodal.half_jumps, l);
  grid.face_fit.to_nodes(diffusive_fluxes, 1, nodal.diffusive_fluxes, l);
}

}  // namespace crkfr
