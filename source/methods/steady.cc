#include "crkfr/methods/steady.h"

#include "crkfr/steady/smoothing.h"

namespace crkfr {
namespace {

constexpr int most_attempts = 6, n_smoothing_steps = 100;
constexpr double longest_reach = 1e8, linear_tolerance = 0.1;
/// Factors that need more have grown too old.
constexpr int most_iterations_of_fresh_factors = 7;
/// From either of these on, the blending only rises.
constexpr double reach_of_standing_shocks = 1e3;
constexpr int most_free_iterations = 40;

/// 1 in the cells that blend and in two layers round them, and else 0. Collective.
SimdArray near_shocks(const Discretisation &space, const SimdArray &blending) {
  const Connectivity &links = space.mesh.connectivity();
  std::vector<int> is_near(links.n_own);
  for (int cell = 0; cell < links.n_own; ++cell)
    is_near[cell] = lane(blending[space.batches.place(cell).batch], space.batches.place(cell).lane) > 0 ? 1 : 0;
  for (int layer = 0; layer < 2; ++layer) {
    links.share(is_near);
    const std::vector<int> before = is_near;
    for (int cell = 0; cell < links.n_own; ++cell)
      for (int face = 0; face < links.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&](int other, int) { is_near[cell] |= before[other]; });
  }
  SimdArray flags(blending.size());
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int l = 0; l < lanes; ++l) lane(flags[batch], l) = static_cast<Real>(is_near[space.batches.cell(batch, l)]);
  return flags;
}

}  // namespace

std::optional<double> Steady::own_residual(const Solution &solution) {
  residual.settle_on(solution);
  return residual.root_mean_square();
}

const std::string &Steady::drifting_total() {
  begin();
  return totals->drifting;
}

Growth Steady::growth() {
  begin();
  const Feeding feeding = feeding_of(residual, !totals->empty());
  if (feeding == Feeding::none) return {};
  wants_factors = true;
  Growth found = find_growth(residual, *steps);
  found.feeding = feeding;
  return found;
}

/// It needs a state, and acts once.
void Steady::begin() {
  if (steps) return;
  steps.emplace(residual);
  totals.emplace(residual);
}

void Steady::take(const Step &, const Solution &from, Solution &to) {
  residual.settle_on(from);
  begin();
  to.u = from.u;
  if (n_iterations++ > 0 || !try_smoothing(2, to.u))
    for (int attempt = 0; attempt < most_attempts && !try_newton(to.u); ++attempt) {
      reach /= 5;
      wants_factors = true;
    }
  sweep.survey(to, 0);
  hold_blending(from, to);
}

/// Sets the state only if it succeeds. A step that leaves much unbalanced is smoothed, or else shortened. The reach
/// grows the faster, the nearer the equations were to linear.
bool Steady::try_newton(BatchArray &u) {
  Unknowns change;
  double share = solve(change) ? safe_share(change) : 0;
  for (int halvings = 0; halvings < 3 && share > 0.02; ++halvings, share /= 2) {
    const double left = unbalanced_share(change, share);
    const bool is_smoothed = !(left < 0.6) && halvings == 0 && try_smoothing(0.9, u);
    if (!is_smoothed && !(left < 1)) continue;
    if (!is_smoothed) residual.shift(change.data(), share, u);
    const double growth = share < 1 ? (halvings > 0 ? 0.5 : 1) : std::clamp(1 / left, 1.5, 10.);
    reach = std::min(longest_reach, reach * growth);
    return true;
  }
  return false;
}

/// Smooths the trial, and takes that if its residual is below so many times the present one.
bool Steady::try_smoothing(double most_growth, BatchArray &u) {
  if (!smooth(residual, n_smoothing_steps, totals->empty() ? 0 : fastest_pace())) return false;
  Unknowns after(residual.size);
  residual.of_trial(after.data());
  if (!(norm(after) < most_growth * norm(residual.value()))) return false;
  u = residual.trial.u;
  return true;
}

double Steady::fastest_pace() const {
  double fastest = 0;
  for (const Simd &pace : residual.paces) fastest = std::max(fastest, largest(pace));
  return mpi::max(fastest);
}

void Steady::set_step() {
  if (totals->empty())
    steps->use_own_times(reach);
  else
    steps->use_time(reach / fastest_pace());
}

/// Old factors get one try.
bool Steady::solve(Unknowns &change) {
  for (bool is_fresh = false; !is_fresh; wants_factors = true) {
    is_fresh = wants_factors;
    if (is_fresh) residual.choose_units();
    set_step();
    if (is_fresh && !steps->renew()) return false;
    const Krylov::Outcome outcome = steps->solve(residual.value(), linear_tolerance, change);
    if (!(outcome.reduction < 0.5)) continue;
    wants_factors = outcome.iterations > most_iterations_of_fresh_factors;
    totals->keep(change);
    return true;
  }
  return false;
}

/// The most of a change under which no density or pressure falls or rises much.
double Steady::safe_share(const Unknowns &change) {
  BatchArray &u = residual.trial.u;
  const Discretisation &space = residual.space;
  NodeArray before(space.element.n_nodes, space.physics.variables.n_positives()), after = before;
  for (int halvings = 0; halvings < 6; ++halvings) {
    const double share = std::ldexp(1., -halvings);
    residual.shift(change.data(), share, u);
    Mask is_safe = all_lanes();
    for (int batch = 0; batch < space.batches.size(); ++batch) {
      space.physics.positives(residual.state().u[batch], before);
      space.physics.positives(u[batch], after);
      for_each_entry(after, [&](int node, int i) {
        is_safe = is_safe & (after[node][i] > 0.3 * before[node][i]) & (after[node][i] < 5. * before[node][i]);
      });
    }
    if (!mpi::any(!all(is_safe))) return share;
  }
  return 0;
}

/// The residual of the implicit step after a share of the change, over that before.
double Steady::unbalanced_share(const Unknowns &change, double share) {
  Unknowns left(residual.size);
  residual.evaluate(change.data(), share, left.data());
  for (int i = 0; i < residual.size; ++i) left[i] -= share * steps->diagonal[i] * change[i];
  return norm(left) / norm(residual.value());
}

/// Blending that flickers would never let the residual fall. But what a passing front has left in smooth flow must not
/// stay, so it is held only near the present shocks, unless even that does not settle.
void Steady::hold_blending(const Solution &from, Solution &to) {
  holds_blending = holds_blending || reach > reach_of_standing_shocks || n_iterations > most_free_iterations;
  if (!holds_blending || from.survey.blending == 0) return;
  const SimdArray holds = n_iterations > 2 * most_free_iterations ? SimdArray(to.blending.size(), Simd(1.))
                                                                  : near_shocks(residual.space, to.blending);
  for (std::size_t batch = 0; batch < to.blending.size(); ++batch) {
    to.blending[batch] = max(to.blending[batch], holds[batch] * from.blending[batch]);
    to.survey.blending = std::max(to.survey.blending, largest(to.blending[batch]));
  }
  to.survey.blending = mpi::max(to.survey.blending);
}

}  // namespace crkfr
