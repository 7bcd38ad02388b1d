#include "crkfr/subgrid/subcell_boundaries.h"

namespace crkfr {

SubcellBoundaries::SubcellBoundaries(const Discretisation &discretisation, Attachments &trace_attachments)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      attachments(trace_attachments),
      other_sides(space),
      meeting(space),
      states(grid.n_face_chunks, space.n_variables),
      points(grid.n_face_chunks, 3),
      image(attachments.layout.new_side()),
      nodal(space.element.n_face_nodes, space.n_variables),
      per_area(nodal),
      diffused(grid.n_face_chunks, space.physics.n_diffused),
      diffusive_flux(diffused) {}

void SubcellBoundaries::enter(const BoundaryPatch &patch, int l, const SubfaceNormals &normals, Trace inside) {
  const ConstNodes side = attachments[patch.faces.inside.sources[l]].side;
  space.kernels.subgrid->from_sloped(attachments.layout(side).outer, states);
  grid.face_pool.to_nodes(states, 1, inside.averages(), l);
  grid.face_pool.to_nodes(states, 1, inside.states(), l);
  const Mask is_own = mask_of(1U << l);
  const auto take = [&](Nodes part) {
    for_each_entry(part, [&](int k, int v) { part[k][v] = select(is_own, nodal[k][v], part[k][v]); });
  };
  space.physics.flux(inside.averages(), patch.normals, nodal);
  take(inside.fluxes());
  space.physics.speed(inside.averages(), patch.normals, nodal);
  take(inside.speeds());
  if (!space.kernels.diffusion) return;
  show_diffusion(patch, side, l, normals, inside);
  const Nodes lifts = space.kernels.diffusion->lifts(inside);
  for (int k = 0; k < lifts.n_nodes(); ++k) *lifts[k] /= select(is_own, patch.normal_length(k), Simd(1.));
}

/// U is that of the subcells' centres. So Φ is without the slope from there to the face, which the penalty then gives.
void SubcellBoundaries::show_diffusion(const BoundaryPatch &patch, ConstNodes side, int l,
                                       const SubfaceNormals &normals, Trace inside) {
  const auto parts = attachments.layout(side);
  DiffusionKernels &kernels = *space.kernels.diffusion;
  kernels.variables(states, diffused);
  accumulate(diffused, Simd(-1.), parts.diffused);
  copy(parts.diffusive_flux, diffusive_flux);
  kernels.add_penalty(states, diffused, parts.lift, normals.unit_normals(), 1, diffusive_flux, parts.sites);
  for_each_entry(diffusive_flux, [&](int chunk, int v) { diffusive_flux[chunk][v] *= *normals.areas()[chunk]; });
  pool(patch, diffusive_flux, normals, inside.fluxes(kernels.columns), l);
  grid.face_pool.to_nodes(parts.lift, 1 / kernels.penalty, kernels.lifts(inside), l);
}

void SubcellBoundaries::leave(const BoundaryFlow &flow, int l, const SubfaceNormals &normals, ConstTrace outside,
                              ConstNodes plain_fluxes, ConstNodes diffusive_fluxes, Nodes fluxes) {
  const BoundaryBatch &faces = flow.patch.faces;
  const ConstNodes beyond = side_beyond(flow, l, normals, outside);
  meeting.hold(attachments[faces.inside.sources[l]].side, beyond, faces.faces[l], normals, flow.stages.dt, false);
  const Nodes result = attachments[{faces.trace, static_cast<std::uint8_t>(l)}].result;
  meeting.leave_for_subcells(Meeting::own, 1, result);
  const Nodes flux = attachments.layout.result_parts(result)[0];
  // What the condition imposes holds for the whole face. So does all of its flux, unless the subfaces know better.
  copy(plain_fluxes, nodal);
  if (flow.patch.condition.beyond() == Beyond::nodes && !space.physics.has_product)
    pool(flow.patch, flux, normals, nodal, l);
  for_each_entry(nodal, [&](int k, int v) { nodal[k][v] = fluxes[k][v] - nodal[k][v]; });
  add_spread(flow.patch, nodal, l, normals, 1, flux);
  pool(flow.patch, flux, normals, fluxes, l);
  if (space.kernels.diffusion) add_spread(flow.patch, diffusive_fluxes, l, normals, -1, flux);
}

double SubcellBoundaries::mean_of(ConstNodes on_subfaces, int v) const {
  double sum = 0;
  for (int k = 0; k < grid.n_subfaces; ++k) sum += value_in(on_subfaces, k, v);
  return sum / grid.n_subfaces;
}

double SubcellBoundaries::mean_of(ConstNodes at_nodes, int v, int l) const {
  double sum = 0;
  for (int k = 0; k < at_nodes.n_nodes(); ++k) sum += space.element.face_weights[k] * lane(at_nodes[k][v], l);
  return sum;
}

void SubcellBoundaries::add_spread(const BoundaryPatch &patch, ConstNodes at_nodes, int l,
                                   const SubfaceNormals &normals, double factor, Nodes sum) {
  for (int k = 0; k < patch.n_nodes; ++k) {
    const Simd per_length = 1. / patch.normal_length(k);
    for (int v = 0; v < sum.width(); ++v) per_area[k][v] = per_length * at_nodes[k][v];
  }
  grid.face_spread.to_subfaces(per_area, l, states);
  const ConstNodes areas = normals.areas();
  for_each_entry(states, [&](int chunk, int v) { states[chunk][v] *= *areas[chunk]; });
  const double area = mean_of(areas, 0);
  for (int v = 0; v < sum.width(); ++v) {
    const double lack = (mean_of(at_nodes, v, l) - mean_of(states, v)) / area;
    for (int chunk = 0; chunk < sum.n_nodes(); ++chunk)
      sum[chunk][v] += factor * (states[chunk][v] + lack * *areas[chunk]);
  }
}

void SubcellBoundaries::pool(const BoundaryPatch &patch, ConstNodes on_subfaces, const SubfaceNormals &normals,
                             Nodes at_nodes, int l) {
  const Nodes values = states.view().columns(0, at_nodes.width());
  for_each_entry(values, [&](int chunk, int v) { values[chunk][v] = on_subfaces[chunk][v] / *normals.areas()[chunk]; });
  grid.face_pool.to_nodes(values, 1, at_nodes, l);
  const Nodes lengths = per_area.view().columns(0, 1);
  for (int k = 0; k < patch.n_nodes; ++k) *lengths[k] = patch.normal_length(k);
  for_each_entry(at_nodes, [&](int k, int v) { lane(at_nodes[k][v], l) *= lane(*lengths[k], l); });
  for (int v = 0; v < at_nodes.width(); ++v) {
    const auto lack = static_cast<Real>((mean_of(on_subfaces, v) - mean_of(at_nodes, v, l)) / mean_of(lengths, 0, l));
    for (int k = 0; k < patch.n_nodes; ++k) lane(at_nodes[k][v], l) += lack * lane(*lengths[k], l);
  }
}

ConstNodes SubcellBoundaries::side_beyond(const BoundaryFlow &flow, int l, const SubfaceNormals &normals,
                                          ConstTrace outside) {
  const BoundaryCondition &condition = flow.patch.condition;
  const ConstNodes own = attachments[flow.patch.faces.inside.sources[l]].side;
  if (condition.beyond() == Beyond::more_of_the_same)
    return space.physics.has_dry_land ? other_sides.running_off(own) : other_sides.continuing(own);
  if (condition.beyond() == Beyond::mirror) {
    copy(own, image);
    for (int part = 0, n = space.n_variables; part < attachments.layout.n_states; ++part)
      condition.reflect(space.physics, normals.unit_normals(), image.view().columns(part * n, n));
    return image;
  }
  if (condition.beyond() == Beyond::given_state && find_given_states(flow, l)) return other_sides.of_states(states);
  grid.face_spread.to_subfaces(outside.averages(), l, states);
  return all(space.physics.admissible(states)) ? other_sides.of_states(states) : other_sides.continuing(own);
}

bool SubcellBoundaries::find_given_states(const BoundaryFlow &flow, int l) {
  grid.face_means.to_subfaces(flow.patch.points, l, points);
  for (int chunk = 0; chunk < grid.n_face_chunks; ++chunk)
    flow.patch.condition.formulas->evaluate(points[chunk], flow.stages.mean_time(), nullptr, states[chunk]);
  space.physics.to_conserved(states, states);
  return all(space.physics.admissible(states));
}

}  // namespace crkfr
