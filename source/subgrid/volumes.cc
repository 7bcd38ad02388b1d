#include "crkfr/subgrid/volumes.h"

namespace crkfr {

Profile::Profile(const Discretisation &space) {
  const int n_chunks = SubcellGrid::of(space.element).n_chunks;
  w = centre = NodeArray(n_chunks, space.n_variables);
  for (int d = 0; d < space.element.dim; ++d) {
    slopes[d] = w;
    damping[d] = NodeArray(n_chunks, 1);
  }
  steepness = damping[0];
  fill(steepness, Simd(1.));
  reacting = steepness;
  stocks = NodeArray(n_chunks, space.physics.n_stocks);
  if (space.kernels.diffusion) rate = w;
}

FiniteVolumes::FiniteVolumes(const Discretisation &discretisation)
    : space(discretisation),
      kernels(*space.kernels.subgrid),
      grid(SubcellGrid::of(space.element)),
      layout(space),
      limiter(space.physics, space.batches.curved),
      n(space.n_variables),
      damping(space),
      stock_share(0.5 / (grid.m * space.settings.cells_per_step() * space.settings.blended_share(1.))),
      lower(grid.n_chunks, n),
      upper(lower),
      fluxes(lower),
      for_upper(lower),
      ends(grid.n_chunks, layout.result_width),
      on_face(layout.n_chunks, n) {
  differences.fill(lower);
}

void FiniteVolumes::reconstruct(Profile &profile, double dt) {
  const SubcellGeometry &geometry = profile.geometry();
  profile.centre = profile.w;
  for (int d = 0; d < grid.dim; ++d) find_differences(profile, d);
  damping.find(differences, profile);
  // The slope of a dry subcell's bottom would let a lake run up it.
  for (int chunk = 0; chunk < grid.n_chunks && space.physics.has_dry_land; ++chunk)
    *profile.steepness[chunk] = select(profile.w[chunk][0] > Simd(dry_depth), Simd(1.), Simd(0.));
  for (int d = 0; d < grid.dim; ++d) {
    find_slopes(profile, d);
    ConstNodes whole = profile.slopes[d];
    if (const auto &[down, up] = profile.background[d]; !up.view().empty()) {
      add_scaled(whole, Simd(1.), up, lower);
      add_scaled(lower, Simd(-1.), down, lower);
      whole = lower;
    }
    kernels.drift(profile.w, whole, {d, geometry.unit_normals(d)}, geometry.per_widths(d), dt / 2, profile.centre);
  }
  if (layout.n_stocks > 0) kernels.stocks(profile.w, stock_share, profile.stocks);
}

CRKFR_KERNEL void FiniteVolumes::find_differences(const Profile &profile, int d) {
  ConstNodes from = profile.w, to = profile.w;
  if (const auto &[down, up] = profile.background[d]; !up.view().empty()) {
    add_scaled(profile.w, Simd(1.), up, upper);
    add_scaled(profile.w, Simd(1.), down, lower);
    from = upper;
    to = lower;
  }
  const Nodes all = differences[d];
  for (int chunk = 0, width = n; chunk < all.n_nodes(); ++chunk) {
    const LaneShift::Chunk next = grid.next[d](to, chunk);
    const Mask is_last = grid.is_last[d][chunk];
    for (int v = 0; v < width; ++v) all[chunk][v] = select(is_last, Simd(0.), next[v] - from[chunk][v]);
  }
}

CRKFR_KERNEL void FiniteVolumes::find_slopes(Profile &profile, int d) {
  const ConstNodes after = differences[d], normals = profile.geometry().unit_normals(d);
  const Nodes inner = upper, slopes = profile.slopes[d];
  Simd *before = lower[0];
  const int width = n;
  for (int chunk = 0; chunk < inner.n_nodes(); ++chunk) {
    const LaneShift::Chunk previous = grid.previous[d](after, chunk);
    const Mask is_first = grid.is_first[d][chunk];
    for (int v = 0; v < width; ++v) before[v] = select(is_first, Simd(0.), previous[v]);
    limiter(profile.w[chunk], before, after[chunk], Simd(1.), normals[chunk], 1, inner[chunk]);
    for (int v = 0; v < width && (damping.flattens || space.physics.has_dry_land); ++v)
      inner[chunk][v] *= *profile.steepness[chunk];
  }
  for (int chunk = 0; chunk < inner.n_nodes(); ++chunk) {
    const LaneShift::Chunk next = grid.next[d](inner, chunk), previous = grid.previous[d](inner, chunk);
    const Mask is_first = grid.is_first[d][chunk] & grid.is_real[chunk],
               is_last = grid.is_last[d][chunk] & grid.is_real[chunk];
    for (int v = 0; v < width; ++v)
      slopes[chunk][v] = select(is_first, next[v], select(is_last, previous[v], inner[chunk][v]));
    limiter.keep_in_bounds(profile.w[chunk], is_first | is_last, slopes[chunk]);
  }
}

CRKFR_KERNEL void FiniteVolumes::show(const Profile &profile, int face, Nodes side) {
  const int d = direction_of(face);
  const auto parts = layout(side);
  const LaneMap &take = grid.from_outer[face];
  take(profile.w, parts.outer);
  take(profile.centre, parts.centre);
  take(profile.slopes[d], parts.slope);
  if (space.physics.has_product) copy(parts.centre, parts.inner);
  grid.from_outer_pair[face](differences[d], parts.rise);
  take(profile.geometry().per_widths(d), parts.per_width);
  take(profile.damping[d], parts.damping);
  take(profile.steepness, parts.steepness);
  if (layout.n_stocks > 0) take(profile.stocks, parts.stocks);
  if (outward_sign(face) < 0)
    for (const Nodes part : {parts.slope, parts.rise}) multiply(part, Simd(-1.));
  if (const ConstNodes to_face = profile.background[d][face % 2]; !to_face.empty()) {
    take(to_face, on_face);
    for (const Nodes part : {parts.outer, parts.centre}) accumulate(part, Simd(1.), on_face);
  }
}

void FiniteVolumes::find_rate(const Profile &profile, const FaceResults &results, Nodes rate) {
  if (profile.rate.view().empty())
    fill(rate, Simd(0.));
  else
    copy(profile.rate, rate);
  for (int d = 0; d < grid.dim; ++d) {
    for (const int face : {2 * d, 2 * d + 1}) grid.to_outer[face](results[face], ends);
    find_edges(profile, d);
    add_fluxes(profile, d, rate);
  }
  if (space.physics.is_revolved()) kernels.add_hoop(profile.centre, profile.geometry().per_radius(), false, rate);
}

CRKFR_KERNEL void FiniteVolumes::find_edges(const Profile &profile, int d) {
  const ConstNodes corrections = layout.result_parts(ends.view())[1], centre = profile.centre,
                   slopes = profile.slopes[d];
  const Nodes low = lower, high = upper;
  for (int chunk = 0, width = n; chunk < low.n_nodes(); ++chunk) {
    const Mask is_outer = (grid.is_first[d][chunk] | grid.is_last[d][chunk]) & grid.is_real[chunk];
    for (int v = 0; v < width; ++v) {
      const Simd middle = centre[chunk][v], correction = select(is_outer, corrections[chunk][v], Simd(0.)),
                 half = 0.5 * slopes[chunk][v];
      low[chunk][v] = middle - half + correction;
      high[chunk][v] = middle + half + correction;
    }
  }
  if (const auto &[down, up] = profile.background[d]; !up.view().empty()) {
    add_scaled(lower, Simd(1.), down, lower);
    add_scaled(upper, Simd(1.), up, upper);
  }
}

CRKFR_KERNEL void FiniteVolumes::add_fluxes(const Profile &profile, int d, Nodes rate) {
  const SubcellGeometry &geometry = profile.geometry();
  // The last layer has no inner subface beyond it.
  const int n_inner = batches_for(grid.n_subcells - power(grid.m, d));
  kernels.flux({upper, profile.w, profile.centre, profile.damping[d], profile.stocks},
               {lower, profile.w, profile.centre, profile.damping[d], profile.stocks}, grid.next[d],
               {d, geometry.normals(d, 1)}, fluxes.view().nodes(0, n_inner), for_upper);
  const ConstNodes outwards = layout.result_parts(ends.view())[0], inner = fluxes, scales = geometry.scales(d),
                   entering = space.physics.has_product ? for_upper : fluxes;
  for (int chunk = 0, width = n; chunk < rate.n_nodes(); ++chunk) {
    const LaneShift::Chunk previous = grid.previous[d](entering, chunk);
    const Mask is_first = grid.is_first[d][chunk], is_last = grid.is_last[d][chunk];
    const Simd scale = *scales[chunk];
    for (int v = 0; v < width; ++v) {
      const Simd end = outwards[chunk][v];
      rate[chunk][v] += scale * (select(is_first, -end, previous[v]) - select(is_last, end, inner[chunk][v]));
    }
  }
}

}  // namespace crkfr
