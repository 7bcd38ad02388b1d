#include "crkfr/subgrid/subcell_diffusion.h"

#include "crkfr/subgrid/background.h"

namespace crkfr {
namespace {

void shift_all(const LaneShift &shift, ConstNodes from, Nodes to) {
  for_each_entry(to, [&](int chunk, int v) { to[chunk][v] = shift(from, chunk)[v]; });
}

}  // namespace

SubcellDiffusion::SubcellDiffusion(const Discretisation &discretisation)
    : space(discretisation),
      kernels(*space.kernels.diffusion),
      grid(SubcellGrid::of(space.element)),
      layout(space),
      n(space.physics.n_diffused),
      values(grid.n_chunks, n),
      sites(layout.site_width > 0 ? grid.n_chunks : 0, layout.site_width),
      by_direction(grid.n_chunks, grid.dim * n),
      half_jumps(values),
      fluxes(values),
      next_states(grid.n_chunks, space.n_variables),
      next_scales(grid.n_chunks, 1),
      next_sites(sites),
      face_fluxes(layout.n_chunks, grid.dim * n),
      face_slopes(layout.n_chunks, n) {
  slopes.fill(values);
}

void SubcellDiffusion::find(Profile &profile, ConstNodes eddy_viscosities) {
  const SubcellGeometry &geometry = profile.geometry();
  if (kernels.medium) copy(profile.cell->setting->centres, sites.view().columns(0, 3));
  if (kernels.eddies)
    SubcellGrid::to_chunks(apply_to_cell(in_all_directions(grid.spread), grid.dim, 1,
                                         values_in_lane(eddy_viscosities, profile.cell->place.lane)),
                           sites.view().columns(layout.site_width - 1, 1));
  kernels.variables(profile.cell->u, values);
  find_gradients(geometry);
  fill(profile.rate, Simd(0.));
  kernels.to_fluxes(profile.cell->u, sites, geometry.per_radius(), by_direction, profile.rate);
  for (int d = 0; d < grid.dim; ++d) add_fluxes(profile, d);
}

void SubcellDiffusion::find_gradients(const SubcellGeometry &geometry) {
  fill(by_direction, Simd(0.));
  for (int d = 0; d < grid.dim; ++d) {
    central_slopes(grid, d, values, slopes[d]);
    add_to_gradients(geometry, grid.dim, d, slopes[d], by_direction);
  }
}

Simd SubcellDiffusion::along(const Simd *flux, const Simd *normal, int v) const {
  Simd sum = normal[0] * flux[v];
  for (int x = 1; x < grid.dim; ++x) sum += normal[x] * flux[x * n + v];
  return sum;
}

/// The mean of the two subcells' fluxes, and a penalty on the jump between their edges. Along the normal, these add up
/// to the difference between the two subcells.
void SubcellDiffusion::add_fluxes(Profile &profile, int d) {
  const ConstNodes normals = profile.geometry().normals(d, 1), scales = profile.geometry().scales(d);
  const LaneShift &next = grid.next[d];
  for_each_entry(fluxes, [&](int chunk, int v) {
    half_jumps[chunk][v] =
        0.5 * (next(values, chunk)[v] - values[chunk][v]) - 0.25 * (next(slopes[d], chunk)[v] + slopes[d][chunk][v]);
    fluxes[chunk][v] = 0.5 * along(by_direction[chunk], normals[chunk], v);
    for (int x = 0; x < grid.dim; ++x)
      fluxes[chunk][v] += 0.5 * normals[chunk][x] * next(by_direction, chunk)[x * n + v];
  });
  shift_all(next, profile.cell->u, next_states);
  shift_all(next, scales, next_scales);
  shift_all(next, sites, next_sites);
  kernels.add_penalty(profile.cell->u, half_jumps, scales, normals, 1, fluxes, sites);
  kernels.add_penalty(next_states, half_jumps, next_scales, normals, 1, fluxes, next_sites);
  const Nodes rate = space.diffused_part(profile.rate.view());
  for_each_entry(rate, [&](int chunk, int v) {
    rate[chunk][v] += *scales[chunk] * (select(grid.is_last[d][chunk], Simd(0.), fluxes[chunk][v]) -
                                        select(grid.is_first[d][chunk], Simd(0.), grid.previous[d](fluxes, chunk)[v]));
  });
}

void SubcellDiffusion::show(const Profile &profile, int face, Nodes side) {
  const auto parts = layout(side);
  const LaneMap &take = grid.from_outer[face];
  take(values, parts.diffused);
  take(slopes[direction_of(face)], face_slopes);
  accumulate(parts.diffused, Simd(0.5 * outward_sign(face)), face_slopes);
  take(by_direction, face_fluxes);
  const ConstNodes normals = profile.geometry().faces[face].unit_normals();
  for_each_entry(parts.diffusive_flux, [&](int chunk, int v) {
    parts.diffusive_flux[chunk][v] = along(face_fluxes[chunk], normals[chunk], v);
  });
  copy(parts.per_width, parts.lift);
  multiply(parts.lift, Simd(2.));
  if (layout.site_width > 0) take(sites, parts.sites);
}

double SubcellDiffusion::fastest_rate(const CapturedCell &cell) {
  const SubcellGeometry &geometry = *cell.geometry;
  kernels.diffusivities(cell.u, cell.setting->centres.view().columns(0, kernels.medium ? 3 : 0), next_scales);
  Simd fastest(0.);
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
    const auto gradient = [&](int d) {
      return *geometry.per_widths(d)[chunk] * geometry.unit_normals(d).vector<3>(chunk);
    };
    Simd sum(0.);
    for (int d = 0; d < grid.dim; ++d)
      for (int e = 0; e < grid.dim; ++e) sum += abs(dot(gradient(d), gradient(e)));
    fastest = max(fastest, sum * *next_scales[chunk]);
  }
  return largest(fastest) / (grid.m * grid.m);
}

}  // namespace crkfr
