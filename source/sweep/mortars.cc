#include "crkfr/sweep/mortars.h"

#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/limiters/blending.h"
#include "crkfr/sweep/turning.h"

namespace crkfr {
namespace {

/// The ratio of the densities on a coarse face, up to which a node can take the others' damping.
constexpr double bearable_contrast = 2;

}  // namespace

Mortars::Mortars(const Discretisation &discretisation, TraceStore &trace_store, int subface_count)
    : space(discretisation),
      traces(trace_store),
      n_nodes(space.element.n_face_nodes),
      n_subfaces(subface_count),
      face_dim(space.element.dim - 1),
      area_ratio(space.batches.curved ? n_subfaces : 1),

      limiter(space.physics),
      on_face(n_nodes, std::max(space.n_variables, space.layout.diffusive_size)),
      on_subfaces(n_subfaces * n_nodes, on_face.view().width()),
      coarse_flux(n_nodes, space.n_variables),
      coarse_normals(n_nodes, space.element.dim),
      half_jumps(n_nodes, space.layout.n_diffused),
      own_variables(half_jumps),
      positives(n_nodes, space.physics.variables.n_positives()),
      sides(2, space.layout),
      interpolated(n_subfaces, space.layout),
      earlier(1 + n_subfaces, space.layout) {
  for (int subface = 0; subface < n_subfaces; ++subface)
    for (const double weight : space.element.face_weights) weights.emplace_back(weight / n_subfaces);
  int count = 0;
  for (const MortarBatch &mortar : space.faces.mortars)
    places.push_back(mortar.n_subfaces == n_subfaces ? count++ : -1);
  normals = BatchArray(count, n_subfaces * n_nodes, space.element.dim);
  for (int number = 0; number < static_cast<int>(places.size()); ++number)
    for (int l = 0; l < lanes && places[number] >= 0; ++l) store_normals(number, l);
}

void Mortars::store_normals(int number, int l) {
  const int cell = space.faces.mortars[number].coarse_cells[l], face = space.faces.mortars[number].coarse_faces[l];
  const int dim = space.element.dim, d = direction_of(face), size = n_nodes * dim;
  const double sign = outward_sign(face);
  const Nodes target = normals[places[number]];
  if (!space.batches.curved) {
    for (int k = 0; k < n_subfaces * n_nodes; ++k) lane(target[k][d], l) = sign;
    return;
  }
  const std::vector<double> &metric = space.geometry.metric(space.mesh.cell(cell));
  std::vector<double> whole(size);
  for (int i = 0; i < size; ++i)
    whole[i] =
        sign * metric[space.element.face_nodes[face][i / dim] * space.geometry.metric_size() + d * dim + i % dim];
  std::vector<double> part = whole;
  for (int subface = 0; subface < n_subfaces; ++subface) {
    if (n_subfaces > 1)
      TensorProduct<double>().apply(space.element.to_child(subface), face_dim, dim, whole.data(), part.data());
    for (int i = 0; i < size; ++i) lane(target[subface * n_nodes + i / dim][i % dim], l) = part[i];
  }
}

void Mortars::compute(int number, bool in_second_half) {
  const MortarBatch &mortar = space.faces.mortars[number];
  if (!in_second_half || mortar.longer == MortarBatch::neither)
    return compute_fluxes(number, mortar.coarse, mortar.fine.data());

  const bool coarse_is_longer = mortar.longer == MortarBatch::coarse_side;
  const int first = coarse_is_longer ? 0 : 1, last = coarse_is_longer ? 0 : n_subfaces;
  for (int side = first; side <= last; ++side)
    std::copy_n(traces[mortar.first_trace + side].data(), space.layout.first_state, earlier[side].data());
  compute_fluxes(number, coarse_is_longer ? mortar.later[0] : mortar.coarse,
                 (coarse_is_longer ? mortar.fine : mortar.later).data());
  for (int side = first; side <= last; ++side) average_with_earlier(traces[mortar.first_trace + side], earlier[side]);
}

void Mortars::average_with_earlier(Trace trace, ConstTrace before) const {
  trace.blending() = max(trace.blending(), before.blending());
  for (int i = TraceLayout::first_node; i < space.layout.first_state; ++i)
    trace.data()[i] = 0.5 * (trace.data()[i] + before.data()[i]);
}

void Mortars::compute_fluxes(int number, const Gather &coarse_side, const Gather *fine_sides) {
  const int first_trace = space.faces.mortars[number].first_trace;
  const Trace fine = sides[1], for_coarse = traces[first_trace];
  load_coarse_side(number, coarse_side);
  const ConstTrace coarse = n_subfaces == 1 ? interpolated[0] : sides[0];
  std::fill_n(for_coarse.data(), space.layout.first_state, Simd(0.));

  Simd mean_blending(0.);
  for (int subface = 0; subface < n_subfaces; ++subface) {
    const Trace for_fine = traces[first_trace + 1 + subface];
    traces.gather_averages(fine_sides[subface], fine);
    const Simd blending = face_blending(coarse.blending(), fine.blending());
    if (any(blending > Simd(0.))) traces.gather_states(fine_sides[subface], fine);
    scale_fluxes(area_ratio, fine);

    const ConstNodes along = normals_of(number, subface);
    space.physics.face_flux(interpolated[subface], fine, along, 1, blending, coarse_flux);
    project(subface, coarse_flux, for_coarse.fluxes());
    if (space.physics.has_product())
      space.physics.face_flux(fine, interpolated[subface], along, -1, blending, for_fine.fluxes());
    else
      copy(coarse_flux, for_fine.fluxes());
    multiply(for_fine.fluxes(), Simd((space.physics.has_product() ? 1 : -1) / area_ratio));

    if (space.kernels->diffusion()) add_diffusion(subface, along, for_coarse, for_fine);

    if (fine_sides[subface].turns()) {
      const Turning turning(space, fine_sides[subface], Turning::backwards);
      turning.turn(for_fine.fluxes());
      turning.turn_diffused(for_fine.half_jumps());
      turning.turn_diffused(for_fine.diffusive_fluxes());
    }
    for_fine.blending() = coarse.blending();
    fill(for_fine.face_blending(), blending);
    for_coarse.blending() = max(for_coarse.blending(), fine.blending());
    mean_blending += blending / n_subfaces;
  }
  fill(for_coarse.face_blending(), mean_blending);
  if (space.physics.has_interfaces && n_subfaces > 1) even_out_interface(coarse, for_coarse.fluxes());
}

/// The projection hands each coarse node a part of its neighbours' fluxes, and air cannot bear a part of the water's.
/// So where an interface crosses the face, its nodes trade their states until they weigh alike. No mean changes.
void Mortars::even_out_interface(ConstTrace coarse, Nodes fluxes) {
  space.physics.positives(coarse.averages(), positives);
  Simd lightest = *positives[0], heaviest = lightest, total(0.);
  for (int k = 0; k < n_nodes; ++k) {
    lightest = min(lightest, *positives[k]);
    heaviest = max(heaviest, *positives[k]);
    total += space.element.face_weights[k] * *coarse.speeds()[k];
  }
  const Simd excess = max(1. - bearable_contrast * lightest / heaviest, Simd(0.));
  if (!any(excess > Simd(0.))) return;
  for (int v = 0; v < space.physics.variables.n_conserved(); ++v) {
    Simd sum(0.);
    for (int k = 0; k < n_nodes; ++k)
      sum += space.element.face_weights[k] * *coarse.speeds()[k] * coarse.averages()[k][v];
    for (int k = 0; k < n_nodes; ++k)
      fluxes[k][v] += 0.25 * excess * *coarse.speeds()[k] * (coarse.averages()[k][v] - sum / total);
  }
}

/// Each side has its own lift, and so its own width, on the fine face.
void Mortars::add_diffusion(int subface, ConstNodes along, Trace for_coarse, Trace for_fine) {
  DiffusionKernels &kernels = *space.kernels->diffusion();
  const ConstTrace coarse = interpolated[subface], fine = sides[1];
  kernels.variables(fine.averages(), half_jumps);
  kernels.variables(coarse.averages(), own_variables);
  accumulate(half_jumps, Simd(-1.), own_variables);
  multiply(half_jumps, Simd(0.5));

  // Φ* = (Ψ + Ψ′)/2, per the coarse side's area and along its normal.
  const Nodes flux = own_variables;
  const double half_beta = 0.5 * kernels.penalty;
  copy(coarse.diffusive_fluxes(), flux);
  accumulate(flux, Simd(-area_ratio), fine.diffusive_fluxes());
  multiply(flux, Simd(0.5));
  kernels.add_penalty(coarse.averages(), half_jumps, coarse.lifts(), along, half_beta, flux, coarse.eddy_viscosities());
  kernels.add_penalty(fine.averages(), half_jumps, fine.lifts(), along, half_beta / area_ratio, flux,
                      fine.eddy_viscosities());
  if (space.physics.n_stocks > 0) {
    multiply(sides[1].stocks(), Simd(1 / area_ratio));
    kernels.ration(coarse, fine, along, flux);
  }

  project(subface, flux, for_coarse.diffusive_fluxes());
  project(subface, half_jumps, for_coarse.half_jumps());
  multiply(flux, Simd(-1 / area_ratio));
  multiply(half_jumps, Simd(-1.));
  copy(flux, for_fine.diffusive_fluxes());
  copy(half_jumps, for_fine.half_jumps());
}

void Mortars::load_coarse_side(int number, const Gather &gather) {
  if (n_subfaces == 1) {
    traces.gather_averages(gather, interpolated[0]);
    traces.gather_states(gather, interpolated[0]);
    return;
  }
  traces.gather_averages(gather, sides[0]);
  traces.gather_states(gather, sides[0]);
  if (space.physics.has_interfaces) take_off_flux_of_averages(number);
  interpolate(&Trace::fluxes, false);
  interpolate(&Trace::averages, true);
  interpolate(&Trace::states, true);
  if (space.kernels->diffusion()) interpolate_diffusive_records();
  for (int subface = 0; subface < n_subfaces; ++subface) {
    space.physics.speed(interpolated[subface].states(), normals_of(number, subface), interpolated[subface].speeds());
    copy(sides[0].stocks(), interpolated[subface].stocks());
    if (space.physics.has_interfaces) add_flux_of_averages(1, normals_of(number, subface), interpolated[subface]);
  }
}

/// In a body of revolution the lift has a pole on the axis, and its inverse is the polynomial.
void Mortars::interpolate_diffusive_records() {
  const auto invert_lifts = [&](Trace trace) {
    for (int k = 0; k < n_nodes && space.batches.revolved; ++k) *trace.lifts()[k] = 1. / *trace.lifts()[k];
  };
  invert_lifts(sides[0]);
  interpolate(&Trace::diffusive_records, false);
  for (int subface = 0; subface < n_subfaces; ++subface) invert_lifts(interpolated[subface]);
}

/// At an interface F must stay f(U), however U is scaled and the normals turn. So only F − f(U) is interpolated.
void Mortars::take_off_flux_of_averages(int number) {
  fill(coarse_normals, Simd(0.));
  for (int subface = 0; subface < n_subfaces; ++subface) project(subface, normals_of(number, subface), coarse_normals);
  add_flux_of_averages(-1, coarse_normals, sides[0]);
}

void Mortars::add_flux_of_averages(double factor, ConstNodes along, Trace trace) {
  space.physics.flux(trace.averages(), along, coarse_flux);
  accumulate(trace.fluxes(), Simd(factor), coarse_flux);
}

/// Takes one part of the coarse trace to the subfaces'. States are kept admissible.
void Mortars::interpolate(Nodes (Trace::*part)() const, bool is_state) {
  const int width = (sides[0].*part)().width();
  const Nodes whole(on_face[0], n_nodes, width), parts(on_subfaces[0], n_subfaces * n_nodes, width);
  copy((sides[0].*part)(), whole);
  for (int subface = 0; subface < n_subfaces; ++subface)
    tensor_product.apply(space.element.to_child(subface), face_dim, width, whole.data(), parts[subface * n_nodes]);
  if (is_state) limiter.scale(parts, weights);
  for (int subface = 0; subface < n_subfaces; ++subface)
    copy(parts.nodes(subface * n_nodes, n_nodes), (interpolated[subface].*part)());
}

void Mortars::scale_fluxes(double factor, Trace trace) const {
  if (factor == 1) return;
  multiply(trace.fluxes(), Simd(factor));
  multiply(trace.speeds(), Simd(factor));
}

/// Adds a subface's share of the projection onto the coarse face.
void Mortars::project(int subface, ConstNodes values, Nodes sum) {
  if (n_subfaces == 1) return copy(values, sum);
  tensor_product.apply(space.element.from_child(subface), face_dim, values.width(), values.data(), on_face[0]);
  accumulate(sum, Simd(1.), {on_face[0], n_nodes, values.width()});
}

}  // namespace crkfr
