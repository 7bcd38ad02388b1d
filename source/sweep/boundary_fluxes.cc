#include "crkfr/sweep/boundary_fluxes.h"

#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/entropy_inflow.h"

namespace crkfr {
namespace {

TraceLayout with_states(TraceLayout layout) {
  layout.has_states = true;
  return layout;
}

}  // namespace

BoundaryFluxes::BoundaryFluxes(const Discretisation &discretisation, TraceStore &trace_store,
                               std::vector<BoundaryPatch> &all_patches)
    : loads(discretisation, all_patches),
      space(discretisation),
      traces(trace_store),
      patches(all_patches),
      sides(2, with_states(space.layout)),
      half_jumps(space.element.n_face_nodes, space.n_variables),
      diffusive_fluxes(half_jumps),
      plain_fluxes(half_jumps) {
  for (const TraceColumns &columns : space.layout.added) fill(sides[1][columns], Simd(columns.outside));
  prepare_conditions();
}

void BoundaryFluxes::prepare_conditions() {
  std::vector<double> areas(space.problem.boundaries.size(), 0.);
  if (areas.empty()) return;
  std::vector<std::vector<BoundaryPatch *>> by_boundary(areas.size());
  for (BoundaryPatch &patch : patches) {
    by_boundary[patch.faces.boundary].push_back(&patch);
    for (int k = 0; k < patch.n_nodes; ++k)
      areas[patch.faces.boundary] += sum_of_lanes(patch.weights[k] * patch.normal_length(k));
  }
  areas = mpi::sum(areas);
  for (std::size_t b = 0; b < areas.size(); ++b) {
    space.problem.boundaries[b]->measure(areas[b]);
    space.problem.boundaries[b]->prepare(by_boundary[b]);
  }
}

Simd BoundaryFluxes::compute(int number, const Stages &stages, double weight, const BatchArray &u) {
  BoundaryPatch &patch = patches[number];
  const Trace inside = sides[0], outside = sides[1], result = traces[patch.faces.trace];
  traces.gather_averages(patch.faces.inside, inside);
  patch.gather(u, 0, inside.states());
  const bool is_captured = capturing && has_subcells(inside);
  if (is_captured) capturing->enter(patch, inside);

  const BoundaryFlow flow = {patch, stages, inside, u};
  patch.condition.show(flow, outside);
  // A neighbour's flux is along its own outward normal.
  multiply(outside.fluxes(), Simd(-1.));
  space.physics.speed(outside.states(), patch.normals, outside.speeds());

  // The other side's α̃ is the cell's own.
  const Simd blending = patch.condition.blending(face_blending(inside.blending(), inside.blending()));
  space.kernels.faces->flux(inside, outside, patch.normals, 1, blending, result.fluxes());
  if (is_captured) copy(result.fluxes(), plain_fluxes);
  patch.condition.impose(flow, result.fluxes());
  result.blending() = max(inside.blending(), Simd(0.));
  fill(result.face_blending(), blending);

  Simd entropy_inflow = space.kernels.diffusion ? add_diffusion(flow, outside, result) : Simd(0.);
  if (is_captured) capturing->leave(flow, outside, plain_fluxes, diffusive_fluxes, result.fluxes());
  loads.add(number, weight, inside, result.fluxes(), half_jumps, diffusive_fluxes);
  if (space.settings.entropy_guard && patch.condition.is_open())
    entropy_inflow += entropy_inflow_of_correction(patch, inside, result.fluxes());
  return entropy_inflow;
}

/// Returns the entropy that comes in with the heat, if the guard is on.
Simd BoundaryFluxes::add_diffusion(const BoundaryFlow &flow, ConstTrace outside, Trace result) {
  fill(half_jumps, Simd(0.));
  fill(diffusive_fluxes, Simd(0.));
  flow.patch.condition.diffuse(flow, outside, half_jumps, diffusive_fluxes);
  DiffusionKernels &kernels = *space.kernels.diffusion;
  copy(kernels.sites_in(flow.inside), kernels.sites_in(sides[1]));
  kernels.ration(kernels.supply_in(flow.inside), kernels.supply_in(outside), flow.patch.normals,
                 space.diffused_part(diffusive_fluxes.view()));
  copy(space.diffused_part(half_jumps.view()), result.half_jumps(kernels.columns));
  flow.patch.condition.loosen(flow.patch, result.half_jumps(kernels.columns));
  copy(space.diffused_part(diffusive_fluxes.view()), result.fluxes(kernels.columns));
  const bool counts = space.settings.entropy_guard && flow.patch.condition.conducts();
  return counts ? entropy_inflow_of_diffusion(flow.patch, flow.inside, half_jumps, diffusive_fluxes) : Simd(0.);
}

double BoundaryFluxes::frequency(double time) {
  double fastest = 0;
  for (BoundaryPatch &patch : patches)
    fastest = std::max(fastest, patch.faces.stride() * largest(patch.condition.frequency(patch, time)));
  return fastest;
}

void BoundaryFluxes::try_formulas(double time) {
  for (BoundaryPatch &patch : patches)
    if (patch.condition.formulas) patch.given(time);
}

std::vector<std::string> BoundaryFluxes::doubts(const BatchArray &u) {
  std::vector<std::string> by_boundary(space.problem.boundaries.size()), found;
  if (by_boundary.empty()) return found;
  const std::vector<double> sizes = largest_magnitudes(space, u);
  for (const BoundaryPatch &patch : patches) {
    std::string &doubt = by_boundary[patch.faces.boundary];
    patch.gather(u, 0, sides[0].states());
    if (doubt.empty()) doubt = patch.condition.doubt(patch, sides[0].states(), sizes);
  }
  for (const std::string &own : by_boundary)
    if (const std::string doubt = mpi::first_nonempty(own); !doubt.empty()) found.push_back(doubt);
  return found;
}

}  // namespace crkfr
