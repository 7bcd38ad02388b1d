#include "crkfr/terms/stiff_source.h"

namespace crkfr {
namespace {

constexpr int max_frozen_iterations = 2, max_newton_iterations = 20;
/// A source is off if it, and its slope towards the stage before, have fallen to this share of its change since then.
constexpr double share_when_off = 0.1;

}  // namespace

StiffSource::StiffSource(const Discretisation &discretisation, const std::vector<NodalSource *> &others)
    : space(discretisation),
      source(space, true, others),
      equation(space.physics, source),
      n(space.n_variables),
      start(n),
      trial(n),
      at_end(n),
      at_start(n) {}

Mask StiffSource::solve(const ImplicitStage &stage, Nodes u, Nodes implied) {
  Mask converged = all_lanes();
  switched.resize(u.n_nodes());
  for (int node = 0; node < u.n_nodes(); ++node) {
    if (stage.index == 1) switched[node] = !all_lanes();
    std::copy_n(u[node], n, start.begin());
    converged =
        converged & (source.may_switch() ? with_switches(stage, node, u[node]) : by_newton(stage, node, u[node]));
    // Evaluating s again would multiply Newton's error by the stiffness.
    for (int v = 0; v < n; ++v) implied[node][v] = (u[node][v] - stage.known[node][v]) / stage.factor;
  }
  return converged;
}

Mask StiffSource::by_newton(const ImplicitStage &stage, int node, Simd *u) {
  equation.factor = select(switched[node], Simd(stage.span), Simd(stage.factor));
  for (int v = 0; v < n; ++v) equation.known[v] = select(switched[node], stage.base[node][v], stage.known[node][v]);
  // Friction falls as the drift grows, which leads plain Newton astray. With the rates frozen at
  // the previous stage the problem is almost linear, and its solution is a good start.
  source.place = {stage.batch, node, stage.time, start.data(), stage.chunks};
  if (space.physics.has_frozen_source) equation.iterate(u, max_frozen_iterations);
  source.place.frozen = nullptr;
  return equation.iterate(u, max_newton_iterations);
}

Mask StiffSource::with_switches(const ImplicitStage &stage, int node, Simd *u) {
  Mask converged = by_newton(stage, node, u);
  const Mask is_new = (has_switched_off(u) | !converged) & !switched[node];
  switched[node] = switched[node] | is_new;
  // The first stage is backward Euler's already.
  if (any(is_new) && stage.index > 1) {
    std::copy(start.begin(), start.end(), u);
    converged = by_newton(stage, node, u);
  }
  if (all(converged)) return converged;
  for (const int v : source.unknowns) u[v] = select(converged, u[v], start[v]);
  return converged | equation.bracket(u, !converged);
}

/// All three values are taken at the stage's time, so a source that merely passes through 0 does not count.
Mask StiffSource::has_switched_off(const Simd *u) {
  constexpr double nudge = by_precision(1e-6, 1e-2);
  at_end = source.values;
  source.evaluate(start.data());
  at_start = source.values;
  const auto is_faint = [&](int v, const Simd &value) {
    return abs(value) < share_when_off * abs(at_start[v] - at_end[v]);
  };
  Mask off = !all_lanes();
  if (std::none_of(source.unknowns.begin(), source.unknowns.end(), [&](int v) { return any(is_faint(v, at_end[v])); }))
    return off;
  source.evaluate(u);
  at_end = source.values;
  for (int v = 0; v < n; ++v) trial[v] = u[v] + nudge * (start[v] - u[v]);
  source.evaluate(trial.data());
  for (const int v : source.unknowns) {
    const Mask matters = equation.factor * abs(at_start[v] - at_end[v]) > 10 * rounding_of_lanes / nudge * abs(u[v]);
    off = off | (matters & is_faint(v, at_end[v]) & is_faint(v, (source.values[v] - at_end[v]) / nudge));
  }
  return off;
}

}  // namespace crkfr
