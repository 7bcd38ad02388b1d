#include "crkfr/subgrid/subcell_mortars.h"

namespace crkfr {

SubcellMortars::SubcellMortars(const Discretisation &discretisation, Attachments &trace_attachments)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      attachments(trace_attachments),
      other_sides(space),
      meeting(space),
      is_positive(attachments.layout.width, false),
      coarse_room(attachments.layout.new_side()),
      fine_room(coarse_room),
      result(attachments.layout.new_result()) {
  const int n = space.n_variables;
  for (int v = 0; v < 2 * n; ++v) is_positive[v] = space.physics.variables.required[v % n];
  const int n_columns = attachments.layout.n_states * n;
  std::fill_n(is_positive.begin() + n_columns, 3 + space.physics.n_stocks, true);
  const std::vector<bool> is_flat = stay_flat(space.physics);
  for (int v = 0; v < n_columns; ++v)
    if (v >= 4 * n || is_flat[v % n]) flat_columns.push_back(v);
}

/// The half step's change is linear in time.
void SubcellMortars::split_in_time(ConstNodes side, TraceLane first, bool is_halved) {
  const auto whole = attachments.layout(side);
  for (int half = 0; half < (is_halved ? 2 : 1); ++half, ++first.trace) {
    const Nodes shown = attachments[first].side;
    copy(side, shown);
    if (!is_halved) return;
    const auto parts = attachments.layout(shown);
    for_each_entry(parts.outer, [&](int chunk, int v) {
      const Simd start = whole.outer[chunk][v], change = whole.centre[chunk][v] - start;
      // With a background, the centre that was admissible need not be so on the face.
      const Simd least = is_positive[v] ? 0.1 * start : Simd(-Range::infinity);
      parts.outer[chunk][v] = max(start + (1. * half) * change, least);
      parts.centre[chunk][v] = start + (half + 0.5) * change;
    });
  }
}

ConstNodes SubcellMortars::coarse_side(const Joint &joint, int l) {
  const ConstNodes whole = attachments[joint.coarse_side.sources[l]].side;
  if (joint.mortar.n_subfaces == 1) return whole;
  SubcellGrid::to_chunks(
      halved(SubcellGrid::from_chunks(whole, grid.n_subfaces), grid.m, grid.dim - 1, joint.subface, is_positive),
      coarse_room);
  for (int k = 0; k < lanes * grid.n_face_chunks; ++k) {
    const int parent = parent_subcell(grid.m, grid.dim - 1, joint.subface, std::min(k, grid.n_subfaces - 1));
    for (const int v : flat_columns) value_at(coarse_room, k, v) = value_in(whole, parent, v);
  }
  return coarse_room;
}

void SubcellMortars::join(const Joint &joint, int l, double dt) {
  const Subface &sides = joint.sides;
  const bool coarse_is_captured = lane(sides.coarse.blending(), l) < 0,
             fine_is_captured = lane(sides.fine.blending(), l) < 0;
  normals.set(grid, sides.normals, l, !space.batches.curved);
  meeting.hold(coarse_is_captured ? coarse_side(joint, l) : other_sides.of_polynomial(sides.coarse, l, normals),
               fine_is_captured ? attachments.side_from(joint.fine_side.sources[l], fine_room)
                                : other_sides.of_polynomial(sides.fine, l, normals, sides.area_ratio),
               joint.mortar.coarse_faces[l], normals, dt);
  if (coarse_is_captured) leave_for_coarse(joint, l);
  // A shadow too needs the true fluxes, for its angular momentum.
  meeting.leave_for_polynomial(Meeting::own, 1, sides.coarse, {joint.coarse_fluxes, {}, {}}, l);
  if (fine_is_captured) leave_for_fine(joint, l);
  meeting.leave_for_polynomial(Meeting::other, 1 / sides.area_ratio, sides.fine, {joint.fine_fluxes, {}, {}}, l);
  if (const DiffusionKernels *diffusion = space.kernels.diffusion.get())
    meeting.leave_diffusion(
        {{}, joint.columns.half_jumps(diffusion->columns), joint.columns.fluxes(diffusion->columns)}, l);
}

/// Each of its subfaces gets the mean over the fine ones in it, and over the short steps.
void SubcellMortars::leave_for_coarse(const Joint &joint, int l) {
  meeting.leave_for_subcells(Meeting::own, 1, result);
  const MortarBatch &mortar = joint.mortar;
  const Nodes sum = attachments[{mortar.first_trace, static_cast<std::uint8_t>(l)}].result;
  const bool continues = joint.is_second_half && mortar.longer == MortarBatch::coarse_side;
  if (joint.subface == 0 && continues) multiply(sum, Simd(0.5));
  if (joint.subface == 0 && !continues) fill(sum, Simd(0.));
  const double share = (continues ? 0.5 : 1) / mortar.n_subfaces;
  if (mortar.n_subfaces == 1) return accumulate(sum, Simd(share), result);
  for (int k = 0; k < grid.n_subfaces; ++k)
    for (int v = 0, parent = parent_subcell(grid.m, grid.dim - 1, joint.subface, k); v < sum.width(); ++v)
      value_at(sum, parent, v) += static_cast<Real>(share * value_in(result, k, v));
}

void SubcellMortars::leave_for_fine(const Joint &joint, int l) {
  meeting.leave_for_subcells(Meeting::other, 1 / joint.sides.area_ratio, result);
  attachments.turn_back(joint.fine_side.sources[l], result);
  const Nodes sum = attachments[{joint.mortar.first_trace + 1 + joint.subface, static_cast<std::uint8_t>(l)}].result;
  if (!joint.is_second_half || joint.mortar.longer != MortarBatch::fine_side) return copy(result, sum);
  for_each_entry(sum, [&](int chunk, int v) { sum[chunk][v] = mean(sum[chunk][v], result[chunk][v]); });
}

}  // namespace crkfr
