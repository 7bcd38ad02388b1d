#include "crkfr/sweep/mortars.h"

#include "crkfr/limiters/blending.h"
#include "crkfr/sweep/turning.h"

namespace crkfr {
namespace {

int widest_part(const TraceLayout &layout) {
  int width = layout.n_variables;
  for (const TraceColumns &columns : layout.added) width = std::max(width, columns.width);
  return width;
}

}  // namespace

Mortars::Mortars(const Discretisation &discretisation, TraceStore &trace_store, const MortarTerms &mortar_terms,
                 int subface_count)
    : space(discretisation),
      traces(trace_store),
      terms(mortar_terms),
      n_nodes(space.element.n_face_nodes),
      n_subfaces(subface_count),
      face_dim(space.element.dim - 1),
      area_ratio(space.batches.curved ? n_subfaces : 1),

      limiter(space.physics),
      on_face(n_nodes, widest_part(space.layout)),
      on_subfaces(n_subfaces * n_nodes, on_face.view().width()),
      coarse_flux(n_nodes, space.n_variables),
      sides(2, space.layout),
      interpolated(n_subfaces, space.layout),
      finished(1, space.layout),
      earlier(1 + n_subfaces, space.layout) {
  for (int subface = 0; subface < n_subfaces; ++subface)
    for (const double weight : space.element.face_weights) weights.emplace_back(weight / n_subfaces);
  int count = 0;
  for (const MortarBatch &mortar : space.faces.mortars)
    places.push_back(mortar.n_subfaces == n_subfaces ? count++ : -1);
  normals = BatchArray(count, (n_subfaces + 1) * n_nodes, space.element.dim);
  for (int number = 0; number < static_cast<int>(places.size()); ++number)
    for (int l = 0; l < lanes && places[number] >= 0; ++l) store_normals(number, l);
}

void Mortars::store_normals(int number, int l) {
  const int cell = space.faces.mortars[number].coarse_cells[l], face = space.faces.mortars[number].coarse_faces[l];
  const int dim = space.element.dim, d = direction_of(face), size = n_nodes * dim;
  const double sign = outward_sign(face);
  const Nodes target = normals[places[number]];
  if (!space.batches.curved) {
    for (int k = 0; k < target.n_nodes(); ++k) lane(target[k][d], l) = sign;
    return;
  }
  const std::vector<double> &metric = space.geometry.metric(space.mesh.cell(cell));
  std::vector<double> whole(size);
  for (int i = 0; i < size; ++i)
    whole[i] =
        sign * metric[space.element.face_nodes[face][i / dim] * space.geometry.metric_size() + d * dim + i % dim];
  for (int subface = 0; subface <= n_subfaces; ++subface) {
    std::vector<double> part = whole;
    if (n_subfaces > 1 && subface < n_subfaces)
      TensorProduct<double>().apply(space.element.to_child(subface), face_dim, dim, whole.data(), part.data());
    for (int i = 0; i < size; ++i) lane(target[subface * n_nodes + i / dim][i % dim], l) = part[i];
  }
}

void Mortars::compute(int number, bool in_second_half) {
  const MortarBatch &mortar = space.faces.mortars[number];
  if (!in_second_half || mortar.longer == MortarBatch::neither)
    return compute_fluxes(number, mortar.coarse, mortar.fine.data(), false);

  const bool coarse_is_longer = mortar.longer == MortarBatch::coarse_side;
  const int first = coarse_is_longer ? 0 : 1, last = coarse_is_longer ? 0 : n_subfaces;
  for (int side = first; side <= last; ++side)
    std::copy_n(traces[mortar.first_trace + side].data(), space.layout.first_state, earlier[side].data());
  compute_fluxes(number, coarse_is_longer ? mortar.later[0] : mortar.coarse,
                 (coarse_is_longer ? mortar.fine : mortar.later).data(), true);
  for (int side = first; side <= last; ++side) average_with_earlier(traces[mortar.first_trace + side], earlier[side]);
}

void Mortars::average_with_earlier(Trace trace, ConstTrace before) const {
  trace.blending() = max(trace.blending(), before.blending());
  for (int i = TraceLayout::first_node; i < space.layout.first_state; ++i)
    trace.data()[i] = 0.5 * (trace.data()[i] + before.data()[i]);
}

void Mortars::compute_fluxes(int number, const Gather &coarse_side, const Gather *fine_sides, bool is_second_half) {
  const int first_trace = space.faces.mortars[number].first_trace;
  const Trace coarse = n_subfaces == 1 ? interpolated[0] : sides[0], fine = sides[1], for_coarse = traces[first_trace];
  traces.gather_averages(coarse_side, coarse);
  traces.gather_states(coarse_side, coarse);
  if (n_subfaces > 1) split_coarse_side(number);
  std::fill_n(for_coarse.data(), space.layout.first_state, Simd(0.));

  Simd mean_blending(0.);
  for (int subface = 0; subface < n_subfaces; ++subface) {
    const Trace for_fine = traces[first_trace + 1 + subface];
    traces.gather_averages(fine_sides[subface], fine);
    const Simd blending = face_blending(coarse.blending(), fine.blending());
    const bool is_captured = capturing && (has_subcells(coarse) || has_subcells(fine));
    if (is_captured || any(blending > Simd(0.))) traces.gather_states(fine_sides[subface], fine);
    if (area_ratio != 1) {
      multiply(fine.fluxes(), Simd(area_ratio));
      multiply(fine.speeds(), Simd(area_ratio));
    }

    const ConstNodes along = normals_of(number, subface);
    space.kernels.faces->flux(interpolated[subface], fine, along, 1, blending, coarse_flux);
    if (space.physics.has_product)
      space.kernels.faces->flux(fine, interpolated[subface], along, -1, blending, for_fine.fluxes());
    else
      copy(coarse_flux, for_fine.fluxes());
    multiply(for_fine.fluxes(), Simd((space.physics.has_product ? 1 : -1) / area_ratio));

    const Subface both = {interpolated[subface], fine, along, area_ratio};
    for (const auto &term : terms) term->finish(both, finished[0]);
    if (is_captured)
      capturing->join({space.faces.mortars[number], subface, is_second_half, coarse_side, fine_sides[subface], both,
                       coarse_flux, for_fine.fluxes(), finished[0]});
    project(subface, coarse_flux, for_coarse.fluxes());
    hand_out_columns(subface, for_coarse, for_fine);
    if (fine_sides[subface].turns()) Turning(space, fine_sides[subface], Turning::backwards).turn(for_fine);

    for_fine.blending() = coarse.blending();
    fill(for_fine.face_blending(), blending);
    for_coarse.blending() = max(for_coarse.blending(), fine.blending());
    mean_blending += blending / n_subfaces;
  }
  fill(for_coarse.face_blending(), mean_blending);
  if (n_subfaces > 1)
    for (const auto &term : terms) term->after_projecting(coarse, for_coarse.fluxes());
}

void Mortars::hand_out_columns(int subface, Trace for_coarse, Trace for_fine) {
  const Trace found = finished[0];
  const auto hand_out = [&](ConstNodes values, double factor, Nodes to_coarse, Nodes to_fine) {
    project(subface, values, to_coarse);
    copy(values, to_fine);
    multiply(to_fine, Simd(factor));
  };
  for (const TraceColumns &columns : space.layout.added) {
    if (columns.n_fluxes == 0) continue;
    hand_out(found.fluxes(columns), -1 / area_ratio, for_coarse.fluxes(columns), for_fine.fluxes(columns));
    hand_out(found.half_jumps(columns), -1, for_coarse.half_jumps(columns), for_fine.half_jumps(columns));
  }
}

void Mortars::split_coarse_side(int number) {
  for (const auto &term : terms) term->before_splitting(sides[0], normals_of(number, n_subfaces));
  interpolate([](Trace trace) { return trace.fluxes(); }, false);
  interpolate([](Trace trace) { return trace.averages(); }, true);
  interpolate([](Trace trace) { return trace.states(); }, true);
  for (const TraceColumns &columns : space.layout.added)
    if (columns.is_nodal) interpolate([&](Trace trace) { return trace[columns]; }, false);
  for (int subface = 0; subface < n_subfaces; ++subface) {
    const Trace part = interpolated[subface];
    part.blending() = sides[0].blending();
    space.physics.speed(part.states(), normals_of(number, subface), part.speeds());
    for (const TraceColumns &columns : space.layout.added)
      if (!columns.is_nodal) copy(sides[0][columns], part[columns]);
    for (const auto &term : terms) term->after_splitting(part, normals_of(number, subface));
  }
}

/// Takes one part of the coarse trace to the subfaces'. States are kept admissible.
template <class Part>
void Mortars::interpolate(const Part &part, bool is_state) {
  const int width = part(sides[0]).width();
  const Nodes whole(on_face[0], n_nodes, width), parts(on_subfaces[0], n_subfaces * n_nodes, width);
  copy(part(sides[0]), whole);
  for (int subface = 0; subface < n_subfaces; ++subface)
    tensor_product.apply(space.element.to_child(subface), face_dim, width, whole.data(), parts[subface * n_nodes]);
  if (is_state) limiter.scale(parts, weights);
  for (int subface = 0; subface < n_subfaces; ++subface)
    copy(parts.nodes(subface * n_nodes, n_nodes), part(interpolated[subface]));
}

/// Adds a subface's share of the projection onto the coarse face.
void Mortars::project(int subface, ConstNodes values, Nodes sum) {
  if (n_subfaces == 1) return copy(values, sum);
  const Nodes packed(on_subfaces[0], n_nodes, values.width());
  const bool is_packed = values[1] == values[0] + values.width();
  if (!is_packed) copy(values, packed);
  tensor_product.apply(space.element.from_child(subface), face_dim, values.width(),
                       is_packed ? values.data() : packed.data(), on_face[0]);
  accumulate(sum, Simd(1.), {on_face[0], n_nodes, values.width()});
}

}  // namespace crkfr
