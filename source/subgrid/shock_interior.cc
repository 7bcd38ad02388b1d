#include "crkfr/subgrid/shock_interior.h"

namespace crkfr {
namespace {

/// Jumps of the pressure between two subcells, over the lesser pressure: reactions fade from one to the other.
constexpr double least_shock_jump = 0.2, full_shock_jump = 0.4;

}  // namespace

/// The cell's own subcells are enough. One within a shock differs from both its neighbours.
CRKFR_KERNEL void find_shock_interior(const Discretisation &space, Profile &profile) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  const int p = space.physics.energy_index().value_or(0),
            velocity = space.physics.variables.first_of(Field::velocity)->first;
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
    const Simd *own = profile.w[chunk];
    Simd strongest(1.);
    for (int d = 0; d < grid.dim; ++d) {
      const LaneShift::Chunk next = grid.next[d](profile.w, chunk), previous = grid.previous[d](profile.w, chunk);
      const auto after = [&](int v) { return select(grid.is_last[d][chunk], own[v], next[v]); };
      const auto before = [&](int v) { return select(grid.is_first[d][chunk], own[v], previous[v]); };
      Simd closing(0.);
      for (int x = 0; x < grid.dim; ++x)
        closing += profile.geometry().unit_normals(d)[chunk][x] * (before(velocity + x) - after(velocity + x));
      const auto ratio = [&](const Simd &other) { return max(own[p], other) / min(own[p], other); };
      // Between two that have burnt, a subcell is squeezed too.
      const Mask is_trough = min(before(p), after(p)) > (1 + least_shock_jump) * own[p];
      strongest =
          max(strongest, select((closing > Simd(0.)) & !is_trough, max(ratio(before(p)), ratio(after(p))), Simd(1.)));
    }
    *profile.reacting[chunk] =
        min(max((1 + full_shock_jump - strongest) / (full_shock_jump - least_shock_jump), Simd(0.)), Simd(1.));
  }
  grid.fill_spare_lanes(profile.reacting);
}

}  // namespace crkfr
