#include "crkfr/subcells/slopes.h"

namespace crkfr {
namespace {

/// With less of the volume, a phase has no density of its own.
constexpr double least_volume = by_precision(1e-8, 1e-4);

Simd clamped(const Simd &value, const Simd &most) { return min(max(value, -most), most); }

}  // namespace

std::optional<CompositionSlopes> CompositionSlopes::of(const Physics &physics) {
  const Variables &variables = physics.variables;
  CompositionSlopes slopes;
  slopes.dim = physics.dim;
  slopes.gas_constants = variables.gas_constants;
  for (const Variables::Placed &field : variables.fields) slopes.n_partials += field.kind == Field::partial ? 1 : 0;
  if (physics.has_interfaces && slopes.n_partials == 2 && !variables.tracers().empty())
    slopes.share = variables.tracers().front();
  return slopes.share >= 0 || slopes.gas_constants.size() > 1 || physics.has_dry_land ? std::optional(slopes)
                                                                                      : std::nullopt;
}

/// The moles, which are p/T, get their own limited slope. The species that make theirs too steep give way.
CRKFR_KERNEL void CompositionSlopes::keep_temperature(const Simd *before, const Simd *after, const Simd &reach,
                                                      Simd *slopes) const {
  Simd of_before(0.), of_after(0.), rising(0.), falling(0.);
  for (int k = 0; k < n_partials; ++k) {
    const Simd R(gas_constants[k]);
    of_before += R * before[k];
    of_after += R * after[k];
    rising += R * max(slopes[k], Simd(0.));
    falling += R * min(slopes[k], Simd(0.));
  }
  const Simd excess = rising + falling - limited_slope(of_before, of_after, mean(of_before, reach * of_after));
  const Simd culprits = select(excess > Simd(0.), rising, falling);
  const Simd kept = select(abs(excess) < abs(culprits), 1. - excess / culprits, Simd(0.));
  for (int k = 0; k < n_partials; ++k) slopes[k] *= select(slopes[k] * excess > Simd(0.), kept, Simd(1.));
}

/// Where φ changes by much of its distance from a pure phase, it takes a compressive slope (after Chiapolino, Saurel
/// and Nkonga, 2017). The edge downstream may reach the next subcell's value. The one upstream takes no part in the
/// flux, so it may pass its neighbour's. The partial densities follow from φ and from the phases' own.
CRKFR_KERNEL void CompositionSlopes::sharpen_interface(const Simd *centre, const Simd *before, const Simd *after,
                                                       const Simd &velocity, Simd *slopes) const {
  // Times the difference upstream. THINC's usual profile has about as much (Xiao, Ii and Chen, 2011).
  const Simd steepest(5.);
  const Simd &phi = centre[share], &a = before[share], &b = after[share];
  const Simd purity = max(min(phi, 1. - phi), Simd(0.)), contrast = 4. * (abs(a) + abs(b)) - purity;
  const Simd sharpness = select(contrast < purity, max(contrast, Simd(0.)) / purity, Simd(1.));
  Simd &slope = slopes[share];
  const Simd steep = limited_slope(select(velocity > Simd(0.), steepest, Simd(2.)) * a,
                                   select(velocity < Simd(0.), steepest, Simd(2.)) * b, steepest * (a + b), 1);
  slope = clamped(slope + sharpness * (steep - slope), steepest * purity);
  for (int k = 0; k < 2; ++k) {
    const double sign = k == 0 ? 1 : -1;
    const Simd volume = k == 0 ? phi : 1. - phi, least(least_volume), density = centre[k] / max(volume, least);
    const auto rise_to = [&](const Simd &partial, const Simd &other) {
      return select(other > least, partial / other - density, Simd(0.));
    };
    const Simd from = -rise_to(centre[k] - before[k], volume - sign * a),
               to = rise_to(centre[k] + after[k], volume + sign * b);
    slopes[k] = clamped(sign * density * slope + volume * limited_slope(from, to, mean(from, to)),
                        steepest * max(centre[k], Simd(0.)));
  }
  // Where a heavy phase leaves a subcell, a slope of its velocity would leave the light one with a greater speed. So
  // v and p are flat where the density changes by a fifth or more. And across an interface, a neighbour of twice the
  // density bears a slope of p that would throw this subcell about.
  const auto across = [&](const Simd *rise) {
    return select(abs(rise[share]) > Simd(least_volume), rise[0] + rise[1], Simd(0.));
  };
  const Simd change = max(5. * abs(slopes[0] + slopes[1]), max(-across(before), across(after)));
  const Simd smoothness = max(1. - change / (centre[0] + centre[1]), Simd(0.));
  for (int v = 2; v < share; ++v) slopes[v] *= smoothness;
}

CRKFR_KERNEL void CompositionSlopes::keep_in_bounds(const Simd *centre, const Mask &where, Simd *slopes) const {
  Simd kept(1.);
  const auto bound = [&](const Simd &room, const Simd &slope) {
    const Simd most = 2. * max(room, Simd(0.));
    kept = select(where & (kept * abs(slope) > most), most / abs(slope), kept);
  };
  if (share >= 0) bound(min(centre[share], 1. - centre[share]), slopes[share]);
  for (int k = 0; k < n_partials; ++k) bound(centre[k], slopes[k]);
  if (share >= 0) slopes[share] *= kept;
  for (int k = 0; k < n_partials; ++k) slopes[k] *= kept;
}

}  // namespace crkfr
