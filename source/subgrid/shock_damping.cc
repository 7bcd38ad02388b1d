#include "crkfr/subgrid/shock_damping.h"

#include "crkfr/boundaries/no_slip.h"
#include "crkfr/subgrid/volumes.h"

namespace crkfr {
namespace {

/// Jumps of the pressure between two subcells, over the pressure. Each damping sets in at its own.
constexpr double carbuncle_jump = 0.3, standing_jump = 0.2;

Simd within_unit(const Simd &value) { return min(max(value, Simd(0.)), Simd(1.)); }

}  // namespace

ShockDamping::ShockDamping(const Discretisation &space) : physics(space.physics), grid(SubcellGrid::of(space.element)) {
  // In shallow water, the depth stands for the pressure.
  const std::vector<GasPlaces> gases =
      space.physics.has_dry_land ? std::vector<GasPlaces>{{0, 1, 0}} : gases_of(space.physics.variables);
  is_needed = !gases.empty() && space.settings.face_flux != Rusanov::name;
  if (!is_needed) return;
  gas = gases.front();
  for (const std::shared_ptr<BoundaryCondition> &condition : space.problem.boundaries)
    flattens = flattens || dynamic_cast<const NoSlip *>(condition.get()) != nullptr;
}

CRKFR_KERNEL void ShockDamping::find(const std::array<NodeArray, 3> &differences, Profile &profile) const {
  for (int chunk = 0; chunk < grid.n_chunks && is_needed; ++chunk) {
    const Simd per_threshold = 1. / (carbuncle_jump * pressure_scale(profile, chunk));
    std::array<Simd, 3> jumps = {Simd(0.), Simd(0.), Simd(0.)};
    Simd standing(0.);
    for (int d = 0; d < grid.dim; ++d) {
      jumps[d] = max(abs(before(differences[d], d, chunk, gas.energy)), abs(differences[d][chunk][gas.energy]));
      if (flattens) standing = max(standing, standing_share(profile, differences[d], d, chunk));
    }
    *profile.steepness[chunk] = 1. - standing;
    for (int d = 0; d < grid.dim; ++d)
      *profile.damping[d][chunk] =
          max(within_unit(max(jumps[(d + 1) % 3], jumps[(d + 2) % 3]) * per_threshold - 1.), standing);
  }
}

/// A liquid's pressure says nothing of how strong a shock is, but its ρc² does.
Simd ShockDamping::pressure_scale(const Profile &profile, int chunk) const {
  const Simd *w = profile.w[chunk];
  if (physics.has_dry_land) return w[0] + dry_depth;
  if (!physics.has_interfaces) return w[gas.energy];
  const Simd sound = physics.wave_speed(profile.cell->u[chunk], profile.geometry().unit_normals(0)[chunk]);
  return density(w) * sound * sound;
}

Simd ShockDamping::standing_share(const Profile &profile, ConstNodes differences, int d, int chunk) const {
  const Simd *w = profile.w[chunk], *after = differences[chunk], *normal = profile.geometry().unit_normals(d)[chunk];
  Simd velocity(0.), closing(0.);
  for (int x = 0, v = gas.velocity; x < grid.dim; ++x, ++v) {
    velocity += normal[x] * w[v];
    closing -= normal[x] * (before(differences, d, chunk, v) + after[v]);
  }
  const Simd &p = w[gas.energy], &rise = after[gas.energy], earlier_rise = before(differences, d, chunk, gas.energy);
  // A shock has [p] = ρ c [v] or more. So this bound spares it, but lets rounding decide nothing.
  const Simd jump = min(max(abs(earlier_rise), abs(rise)), 10. * sqrt(p * density(w)) * closing);
  const Simd least = max(min(p, min(p - earlier_rise, p + rise)), rounding_of_lanes * p);
  const Simd inflow = 2. * select(earlier_rise + rise > Simd(0.), velocity, -velocity);
  return select(closing > Simd(0.), within_unit(inflow / closing) * within_unit(2. * (jump / least - standing_jump)),
                Simd(0.));
}

}  // namespace crkfr
