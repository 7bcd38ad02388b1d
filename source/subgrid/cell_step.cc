#include "crkfr/subgrid/cell_step.h"
#include "crkfr/subgrid/shock_interior.h"

namespace crkfr {

CellStep::CellStep(const Terms &terms, Background &cell_background)
    : space(terms.space),
      grid(SubcellGrid::of(space.element)),
      background(cell_background),
      volumes(space),
      sources(terms),
      rate(grid.n_chunks, space.n_variables),
      gradient(grid.n_chunks, 3),
      limiter(space.physics, space.batches.curved),
      at_rest(space),
      drift_at_rest(rate),
      other_sides(space),
      meeting(space) {
  if (space.kernels.diffusion) diffusion.emplace(space);
}

bool CellStep::has_shock(Profile &profile) const {
  space.kernels.subgrid->to_sloped(profile.cell->u, profile.w);
  find_shock_interior(space, profile);
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
    if (any(*profile.reacting[chunk] < Simd(1.))) return true;
  return false;
}

void CellStep::begin(CellInStep &work, const Stages &stages, ConstNodes eddy_viscosities) {
  Profile &profile = work.profile;
  sources.visit(profile);
  if (!space.equilibrium.empty()) measure_imbalance(work, stages, eddy_viscosities);
  take_half_step(profile, *profile.cell->setting, stages, eddy_viscosities);
  if (!space.equilibrium.empty()) add_scaled(profile.centre, Simd(-1.), drift_at_rest, profile.centre);
  keep_admissible(profile);
  sources.relax(profile, stages);
  if (sources.leaves_own_source) {
    space.kernels.subgrid->from_sloped(profile.centre, rate);
    space.kernels.subgrid->end_step(profile.cell->u, gradient, stages.dt / 2, rate);
    space.kernels.subgrid->to_sloped(rate, profile.centre);
  }
}

void CellStep::take_half_step(Profile &profile, const SubcellSetting &setting, const Stages &stages,
                              ConstNodes eddy_viscosities) {
  background.load(profile, setting);
  volumes.reconstruct(profile, stages.dt);
  if (space.physics.reactions || sources.burns) find_shock_interior(space, profile);
  sources.add_drift(profile, stages, &profile == &at_rest);
  if (diffusion) diffusion->find(profile, eddy_viscosities);
}

void CellStep::measure_imbalance(CellInStep &work, const Stages &stages, ConstNodes eddy_viscosities) {
  const SubcellSetting &setting = *work.profile.cell->setting;
  at_rest.cell = &setting.equilibrium;
  take_half_step(at_rest, setting, stages, eddy_viscosities);
  add_scaled(at_rest.centre, Simd(-1.), at_rest.w, drift_at_rest);
  at_rest.centre = at_rest.w;

  const SideLayout layout(space);
  NodeArray side = layout.new_side();
  std::array<NodeArray, max_faces> own_fluxes;
  FaceResults results;
  for (int face = 0; face < 2 * grid.dim; ++face) {
    show(at_rest, face, side);
    meeting.hold(side, other_sides.continuing(side, setting.jumps[face]), face, at_rest.geometry().faces[face],
                 stages.dt);
    meeting.leave_for_subcells(Meeting::own, 1, own_fluxes[face] = layout.new_result());
    results[face] = own_fluxes[face];
  }
  work.imbalance = rate;
  volumes.find_rate(at_rest, results, work.imbalance);
  add_scaled(work.imbalance, Simd(1.), sources.of_equilibrium(setting.equilibrium.u), work.imbalance);
}

/// A subcell with an edge that its half step would empty is flat, and stays as it was.
CRKFR_KERNEL void CellStep::keep_admissible(Profile &profile) const {
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
    Simd *centre = profile.centre[chunk];
    Mask admissible = all_lanes();
    for (int d = 0; d < grid.dim; ++d)
      admissible = admissible & limiter.keeps_positive(centre, profile.slopes[d][chunk]);
    if (all(admissible)) continue;
    for (int v = 0; v < space.n_variables; ++v) {
      centre[v] = select(admissible, centre[v], profile.w[chunk][v]);
      for (int d = 0; d < grid.dim; ++d)
        profile.slopes[d][chunk][v] = select(admissible, profile.slopes[d][chunk][v], Simd(0.));
    }
  }
}

/// Over the step. See `has_stepped`.
void CellStep::find_gradient(const Profile &profile, ConstNodes u) {
  const Nodes sums = rate.view().columns(0, 1), slopes = rate.view().columns(1, 1);
  const int v = space.physics.has_interfaces ? space.physics.variables.tracers().front() : 0;
  copy(u.columns(v, 1), sums);
  accumulate(sums, Simd(1.), profile.cell->u.view().columns(v, 1));
  find_gradients(grid, profile.geometry(), sums, slopes, gradient);
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
    Simd per_width = *profile.geometry().per_widths(0)[chunk];
    for (int d = 1; d < grid.dim; ++d) per_width = min(per_width, *profile.geometry().per_widths(d)[chunk]);
    multiply(gradient.view().nodes(chunk, 1), 0.5 / per_width);
  }
}

/// A sink takes no more water than there is. From a film it takes the momentum too, or what is left would race.
void CellStep::limit_sinks(ConstNodes start, double dt, Nodes u) const {
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
    const Simd carried = start[chunk][0] + dt * rate[chunk][0], depth = max(u[chunk][0], min(carried, Simd(0.)));
    const Simd kept = select((depth < 0.99 * carried) & (carried > Simd(0.)), depth / carried, Simd(1.));
    u[chunk][0] = depth;
    for (int d = 1; d <= grid.dim; ++d) u[chunk][d] *= kept;
  }
}

void CellStep::show(const Profile &profile, int face, Nodes side) {
  volumes.show(profile, face, side);
  if (diffusion) diffusion->show(profile, face, side);
}

bool CellStep::finish(const CellInStep &work, const FaceResults &results, const Stages &stages, Nodes u) {
  volumes.find_rate(work.profile, results, rate);
  if (!space.equilibrium.empty()) add_scaled(rate, Simd(-1.), work.imbalance, rate);
  grid.fill_spare_lanes(rate);
  sources.visit(work.profile, work.profile.centre);
  const bool is_followed = sources.integrate(work.profile.cell->u, rate, stages, u);
  if (space.physics.has_dry_land) limit_sinks(work.profile.cell->u, stages.dt, u);
  sources.move_given_fields(stages, 1, u);
  if (space.physics.has_stepped) {
    if (!space.physics.has_dry_land) find_gradient(work.profile, u);
    space.kernels.subgrid->end_step(work.profile.cell->u, gradient, sources.leaves_own_source ? stages.dt : 0, u);
  }
  space.physics.settle(u);
  return is_followed;
}

}  // namespace crkfr
