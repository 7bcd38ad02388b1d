#include "crkfr/subgrid/background.h"

#include "crkfr/subcells/slopes.h"

namespace crkfr {

Background::Background(const Discretisation &discretisation, bool needs_centres)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      projection(space),
      has_centres(needs_centres),
      has_axis(space.physics.is_revolved() && space.equilibrium.empty()),
      gravity(space.equilibrium.empty() ? gravity_of(space.physics) : std::nullopt),
      gases(gases_of(space.physics.variables)),
      pressure_slopes(grid.n_chunks, 3) {}

void Background::furnish(CapturedCell &cell) {
  if (!cell.setting && !has_centres && !has_axis && !gravity && space.equilibrium.empty()) cell.setting = bare;
  if (cell.setting) return;
  const auto setting = std::make_shared<SubcellSetting>();
  if (has_centres) setting->centres = subcell_centres(space, cell.place);
  if (has_axis) setting->stretches = find_stretches(cell.place);
  if (gravity) setting->drops = find_drops(cell.place);
  if (!space.equilibrium.empty()) find_equilibrium(cell, *setting);
  cell.setting = setting;
}

NodeArray Background::edge_points(Batches::Place place, int face) const {
  TensorFactors factors = in_all_directions(grid.at_centres);
  factors[direction_of(face)] = &grid.at_edges[face % 2];
  NodeArray edges(grid.n_chunks, 3);
  SubcellGrid::to_chunks(points_in_cell(space, place, factors), edges);
  return edges;
}

/// A stretch of radii that is Δ wide has its centroid at r + Δ²/(12 r).
NodeArray Background::find_stretches(Batches::Place place) const {
  std::array<NodeArray, 4> edges;
  for (int face = 0; face < 4; ++face) edges[face] = edge_points(place, face);
  const NodeArray centres = subcell_centres(space, place);
  NodeArray stretches(grid.n_chunks, 4);
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
    const auto spread_along = [&](int d) {
      const Simd width = edges[2 * d + 1][chunk][1] - edges[2 * d][chunk][1];
      return width * width / 12.;
    };
    const Simd &radius = centres[chunk][1];
    const Simd centroid = radius + (spread_along(0) + spread_along(1)) / radius;
    for (int face = 0; face < 4; ++face) {
      const Simd &own = edges[face][chunk][1];
      // A subface along the axis has no spread, and may have no radius.
      const Simd excess = select(own > 1e-6 * radius, spread_along(1 - direction_of(face)) / own, Simd(0.));
      stretches[chunk][face] = (own + excess) / centroid - 1.;
    }
  }
  return stretches;
}

NodeArray Background::find_drops(Batches::Place place) const {
  const NodeArray centres = subcell_centres(space, place);
  NodeArray drops(grid.n_chunks, 2 * grid.dim);
  for (int face = 0; face < 2 * grid.dim; ++face) {
    const NodeArray edges = edge_points(place, face);
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
      drops[chunk][face] =
          dot(gravity.value_or(Vec<Simd, 3>::zero()), edges.view().vector<3>(chunk) - centres.view().vector<3>(chunk));
  }
  return drops;
}

/// An inner edge has the mean of its two subcells, but for what jumps at a contact. An outer one has what a polynomial
/// neighbour shows.
void Background::find_equilibrium(const CapturedCell &cell, SubcellSetting &setting) {
  const auto [batch, l] = cell.place;
  const SubgridKernels &kernels = *space.kernels.subgrid;
  setting.equilibrium = {cell.place, NodeArray(grid.n_chunks, space.n_variables), cell.geometry};
  setting.equilibrium.setting = std::make_shared<SubcellSetting>(SubcellSetting{setting.centres});
  projection.project(space.equilibrium[batch], setting.equilibrium);
  setting.indicator = NodeArray(grid.n_chunks, 1);
  kernels.survey(setting.equilibrium.u, cell.geometry->crossings(), setting.indicator);
  NodeArray w = setting.equilibrium.u, nodal(space.element.n_face_nodes, space.n_variables),
            on_face(grid.n_face_chunks, space.n_variables);
  kernels.to_sloped(w, w);
  for (int face = 0; face < 2 * grid.dim; ++face) {
    const int d = direction_of(face);
    const Nodes edges = setting.of_equilibrium[d][face % 2] = w;
    for_each_entry(edges, [&](int chunk, int v) {
      const Simd own = w[chunk][v], ahead = (face % 2 == 0 ? grid.previous : grid.next)[d](w, chunk)[v] - own;
      const Simd behind = select((face % 2 == 0 ? grid.is_last : grid.is_first)[d][chunk], ahead,
                                 own - (face % 2 == 0 ? grid.next : grid.previous)[d](w, chunk)[v]);
      edges[chunk][v] = own + 0.5 * (may_jump(v) ? limited_slope(behind, ahead, ahead) : ahead);
    });
    for (int k = 0; k < space.element.n_face_nodes; ++k)
      copy(space.equilibrium[batch].nodes(space.element.face_nodes[face][k], 1), nodal.view().nodes(k, 1));
    project_on_face(space, nodal, l, on_face);
    kernels.to_sloped(on_face, on_face);
    grid.to_outer[face](on_face, edges);
    if (const auto found = space.equilibrium_beyond.find({batch, face}); found != space.equilibrium_beyond.end()) {
      const Nodes jump = setting.jumps[face] = on_face;
      project_on_face(space, found->second, l, jump);
      kernels.to_sloped(jump, jump);
      accumulate(jump, Simd(-1.), on_face);
    }
    for_each_entry(edges, [&](int chunk, int v) {
      edges[chunk][v] = select(grid.is_real[chunk], edges[chunk][v] - w[chunk][v], Simd(0.));
    });
  }
}

bool Background::may_jump(int v) const {
  const auto is_smooth = [&](const GasPlaces &gas) { return gas.velocity <= v && v <= gas.energy; };
  return std::none_of(gases.begin(), gases.end(), is_smooth);
}

void Background::load(Profile &profile, const SubcellSetting &setting) {
  space.kernels.subgrid->to_sloped(profile.cell->u, profile.w);
  if (has_axis) load_radial(profile, setting.stretches);
  if (gravity) load_hydrostatic(profile, setting.drops);
  if (space.equilibrium.empty()) return;
  // A gas that a blast has thinned would not be admissible with the equilibrium's slopes.
  profile.background = setting.of_equilibrium;
  for (int face = 0; face < 2 * grid.dim; ++face)
    for (int v = 0; v < space.n_variables; ++v)
      for (int chunk = 0; chunk < grid.n_chunks && space.physics.variables.required[v]; ++chunk) {
        Simd &step = profile.background[direction_of(face)][face % 2][chunk][v];
        step = max(step, -0.75 * profile.w[chunk][v]);
      }
}

Nodes Background::steps_of(Profile &profile, int face) const {
  NodeArray &steps = profile.background[direction_of(face)][face % 2];
  if (steps.view().empty()) steps = NodeArray(grid.n_chunks, space.n_variables);
  return steps;
}

void Background::load_radial(Profile &profile, ConstNodes stretches) const {
  for (int face = 0; face < 4; ++face) {
    const Nodes steps = steps_of(profile, face);
    for (const Variables::Placed &field : space.physics.variables.fields)
      for (int chunk = 0; chunk < grid.n_chunks && field.is_vector(); ++chunk)
        for (const int v : {field.place_of(1), field.place_of(2)})
          steps[chunk][v] = stretches[chunk][face] * profile.w[chunk][v];
  }
}

void Background::load_hydrostatic(Profile &profile, ConstNodes drops) {
  for (const GasPlaces &gas : gases) {
    const ConstNodes pressures = profile.w.view().columns(gas.energy, 1);
    for (int d = 0; d < grid.dim; ++d) central_slopes(grid, d, pressures, pressure_slopes.view().columns(d, 1));
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
      Simd density(0.);
      for (int v = gas.first; v < gas.velocity; ++v) density += profile.cell->u[chunk][v];
      const Simd carried = density * carried_share(pressure_slopes[chunk], density, drops[chunk]);
      // A gas that is too cold to carry its weight is not at rest.
      const Simd most = 0.5 * abs(*pressures[chunk]);
      for (int face = 0; face < 2 * grid.dim; ++face)
        steps_of(profile, face)[chunk][gas.energy] = min(max(carried * drops[chunk][face], -most), most);
    }
  }
}

/// 1 where the pressure carries most of the weight, and 0 in free fall, whose pressure is not hydrostatic.
Simd Background::carried_share(const Simd *slopes, const Simd &density, const Simd *drops) const {
  Simd along(0.), square(0.);
  for (int d = 0; d < grid.dim; ++d) {
    const Simd drop = drops[2 * d + 1] - drops[2 * d];
    along += slopes[d] * drop;
    square += drop * drop;
  }
  return min(max(4. * along / (density * square) - 1., Simd(0.)), Simd(1.));
}

}  // namespace crkfr
