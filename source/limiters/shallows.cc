#include "crkfr/limiters/shallows.h"

namespace crkfr {
namespace {

/// Of the greatest depth in a cell. The positivity limiter, which would stir a lake up, begins far below.
constexpr double least_share_of_depth = 0.3;
/// The friction's rate times the step.
constexpr double most_stiffness = 0.5;

}  // namespace

Mask is_shallow(const Discretisation &space, int batch, ConstNodes u) {
  Simd least = u[0][0], most = least, squared_momentum(0.);
  for (int node = 0; node < u.n_nodes(); ++node) {
    least = min(least, u[node][0]);
    most = max(most, u[node][0]);
    squared_momentum = max(squared_momentum, u[node][1] * u[node][1] + u[node][2] * u[node][2]);
  }
  const Mask is_thin = least < least_share_of_depth * most + 100 * dry_depth;
  if (!space.physics.has_source) return is_thin;
  const std::array<Simd, 4> worst = {least, sqrt(squared_momentum), Simd(0.), Simd(0.)};
  const std::array<Simd, 3> axis = {Simd(1.), Simd(0.), Simd(0.)};
  std::array<Simd, 4> friction;
  space.physics.source(worst.data(), nullptr, friction.data());
  const Simd frequency = space.physics.wave_speed(worst.data(), axis.data()) * space.batches.inverse_widths(batch);
  return is_thin | (-space.settings.cells_per_step() * friction[1] > most_stiffness * frequency * worst[1]);
}

void find_waves(ConstNodes u, Nodes heights) {
  const int bottom = u.width() - 1;
  Simd deepest = u[0][bottom], least = u[0][0];
  for (int node = 0; node < u.n_nodes(); ++node) {
    deepest = min(deepest, u[node][bottom]);
    least = min(least, u[node][0]);
  }
  for (int node = 0; node < u.n_nodes(); ++node)
    *heights[node] = u[node][0] + select(least > Simd(dry_depth), u[node][bottom] - deepest, Simd(0.));
}

}  // namespace crkfr
