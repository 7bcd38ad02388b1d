#include "crkfr/methods/steady.h"

#include "crkfr/discretisation/bounds.h"
#include "crkfr/steady/measures.h"

namespace crkfr {
namespace {

constexpr int most_attempts = 6, most_rounds_of_leap = 10, first_smoothing_steps = 100, later_smoothing_steps = 20;
constexpr double linear_tolerance = 0.1;
/// A front of ν̃ moves by one node in a step, and leaves a large residual there that the next step removes.
constexpr double most_left_by_fronts = 3;
/// A false step counts as Newton's from the first of these on. The others are as long as the rounding of one-sided and
/// of central differences allows.
constexpr double newtons_reach = 1e6, longest_reach = 1e8, longest_central_reach = 1e11;
/// A flow is slow if a false step of this reach leaves nearly all of its residual.
constexpr double slow_reach = 400;
/// A correction of so many times its residual is that of a process far slower than the waves. From the first on, the
/// residual is no judge of it, and from the second on it needs precise differences.
constexpr double misleading_gain = 1e3, precise_gain = 1e4;
/// A scaled residual below this may be all rounding, or what that stirs up in a slow flow.
constexpr double rounding = 1e-12;
/// Where rounding keeps the corrections from falling, they must at least be below this share of the variation.
constexpr double coarsest_rounding = 1e-3;
/// A search from a lower degree's solution begins with the first reach. One that has come to the second, and changes
/// the flow by less than this share, is as near its own as that is to the next degree's.
constexpr double reach_from_nearby = 1e3, reach_of_rough_state = 1e4, rough_share = 0.03;
/// Of solves that fresh factors have not managed, before the factors are made complete.
constexpr int most_failed_solves = 4;

bool is_rounding(const Unknowns &residual) {
  return norm(residual) < rounding * std::sqrt(mpi::sum(static_cast<double>(residual.size())));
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

bool Steady::keeps_totals() {
  begin();
  return !totals->empty();
}

void Steady::start_nearby() {
  reach = reach_from_nearby;
  wants_factors = true;
  blending = {};
  limits = LocalReaches(residual);
  residual.follows_blending = false;
  n_iterations = 0;
  correction = {};
  residual.sizes.clear();
}

bool Steady::is_roughly_steady() const { return reach > reach_of_rough_state && correction.share < rough_share; }

Growth Steady::growth() {
  begin();
  const Feeding feeding = feeding_of(residual, !totals->empty());
  if (feeding == Feeding::none) return {};
  wants_factors = true;
  if (may_be_slow(sweep, residual.state())) steps->strengthen(ImplicitSteps::Kind::complete);
  Growth found = find_growth(residual, *steps, *totals);
  found.feeding = feeding;
  return found;
}

/// A linear solver may overlook a slow mode under the residual of fast ones. Complete factors do not, but find only as
/// much of it as diffuses within their false step.
bool Steady::has_converged(double tolerance) {
  const Physics &physics = residual.space.physics;
  // With waves alone nothing is slow, but any entropy at rest is steady, so that Newton's correction is not defined.
  const bool has_only_waves = !physics.diffusion.is_active && !physics.has_source && sweep.terms.sources.empty();
  if (has_only_waves && is_rounding(residual.value())) return true;
  const double allowed = correction.is_rounding ? std::max(tolerance, coarsest_rounding) : tolerance;
  if (!correction.is_newtons || correction.share > allowed) return false;
  const double time =
      std::min(diffusion_time(residual.space, residual.state().u), residence_time(sweep, residual.state().u));
  if (hides_no_diffusion(residual, time)) return true;
  const double found_share = std::min(1., reach_of_factors / (0.1 * time * fastest_pace()));
  if (steps->kind() != ImplicitSteps::Kind::by_levels && correction.share <= found_share * allowed) return true;
  steps->strengthen(ImplicitSteps::Kind::precise);
  return false;
}

/// It needs a state, and acts once.
void Steady::begin() {
  if (steps) return;
  steps.emplace(residual);
  totals.emplace(residual);
}

void Steady::take(const Step &, const Solution &from, Solution &to) {
  to.u = from.u;
  correction.is_newtons = false;
  try {
    if (only_confines)
      force_within_bounds(residual.space, to.u);
    else
      iterate(from, to);
  } catch (const Interruption &) {
    to.u = from.u;
    wants_factors = true;
  }
  sweep.survey(to, 0);
  blending.update(residual.space, {n_iterations, reach}, from, to);
  residual.follows_blending = blending.mode == SearchBlending::solved;
}

void Steady::iterate(const Solution &from, Solution &to) {
  heed_signals();
  residual.settle_on(from);
  begin();
  if (!(n_iterations++ == 0 ? try_smoothing(first_smoothing_steps, 2, to.u) : try_leap(from, to)))
    for (int attempt = 0; attempt < most_attempts && !try_newton(to.u); ++attempt) {
      reach /= 5;
      wants_factors = true;
    }
}

/// Once a flow has proved slow, this tries Newton's method with no false step and no check of the residual, and goes
/// back unless the corrections fall. Shorter steps lead through layers that are too thin for the mesh, although the
/// equations of such a flow are often nearly linear.
bool Steady::try_leap(const Solution &from, Solution &to) {
  if (!is_slow || std::exchange(has_leapt, true)) return false;
  const ImplicitSteps::Kind kind_before = steps->kind();
  if (!steps->strengthen(ImplicitSteps::Kind::precise)) return false;
  const double reach_before = std::exchange(reach, longest_central_reach);
  Unknowns change;
  double first = 0;
  for (int round = 0; round < most_rounds_of_leap && solve(change); ++round) {
    const double share = safe_share(change), size = norm(change);
    if (round == 0) first = size;
    if (share == 0 || size > 10 * first) break;
    residual.shift(change.data(), share, to.u);
    if (size <= 1e-3 * first || is_rounding(imbalance)) return true;
    sweep.survey(to, 0);
    residual.settle_on(to);
  }
  reach = reach_before;
  steps->use(kind_before);
  wants_factors = true;
  residual.settle_on(from);
  to.u = from.u;
  return false;
}

/// Sets the state only if it succeeds. A step that leaves much unbalanced is smoothed, or else shortened. The reach
/// grows the faster, the nearer the equations were to linear.
bool Steady::try_newton(BatchArray &u) {
  Unknowns change;
  double share = solve(change) ? safe_share(change) : 0;
  const bool has_fronts = residual.space.physics.viscosity && totals->empty();
  const bool is_local = has_fronts && share > 0 && limits.adapt(unbalanced(change, share), norm(imbalance), reach);
  for (int halvings = 0; halvings < 3 && share > 0.02; ++halvings, share /= 2) {
    double left = unbalanced_share(change, share);
    if (!(left < 0.6) && share == 1 && !has_fronts && norm(change) > misleading_gain * norm(imbalance))
      left = std::min(left, rebalance(change));
    const bool is_smoothed = !(left < 0.6) && halvings == 0 && try_smoothing(later_smoothing_steps, 0.9, u);
    if (!is_smoothed && !(left < (residual.space.physics.viscosity ? most_left_by_fronts : 1))) continue;
    if (!is_smoothed) residual.shift(change.data(), share, u);
    note_correction(std::move(change), share == 1 && !is_smoothed);
    const bool was_too_long = halvings > 0 || (left > 1 && !is_smoothed);
    const double growth = was_too_long ? (is_local                ? 1.5
                                          : reach > newtons_reach ? 0.1
                                                                  : 0.6)
                          : share < 1  ? 1
                                       : std::clamp(1 / left, 1.5, 10.);
    reach = std::min(steps->is_precise() ? longest_central_reach : longest_reach, reach * growth);
    return true;
  }
  return false;
}

/// Smooths the trial, and takes that if its residual is below so many times the present one.
bool Steady::try_smoothing(int n_steps, double most_growth, BatchArray &u) {
  if (!residual.smooth_trial(n_steps, totals->empty() ? 0 : fastest_pace())) return false;
  Unknowns after(residual.size);
  if (!totals->empty()) {
    residual.for_each_unknown([&](int i, int batch, int l, int node, int v) {
      after[i] = lane(residual.trial.u[batch][node][v] - residual.state().u[batch][node][v], l) / residual.sizes[v];
    });
    totals->keep(after);
    residual.shift(after.data(), 1, residual.trial.u);
  }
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

/// Old factors get one try.
bool Steady::solve(Unknowns &change) {
  wants_factors = wants_factors || steps->is_precise();
  for (bool is_fresh = false; !is_fresh; wants_factors = true) {
    is_fresh = wants_factors;
    if (is_fresh) residual.choose_units();
    totals->balance(imbalance = residual.value());
    if (totals->empty())
      steps->use_own_times(reach, limits);
    else
      steps->use_time(reach / fastest_pace());
    if (is_fresh && !steps->renew()) return false;
    if (is_fresh) reach_of_factors = reach;
    const Krylov::Outcome outcome = steps->solve(imbalance, linear_tolerance, change);
    const bool has_failed = !(outcome.reduction < 0.5);
    if (has_failed && is_fresh && reach > reach_of_rough_state && ++n_failed_solves == most_failed_solves)
      steps->strengthen(ImplicitSteps::Kind::complete);
    if (has_failed) continue;
    wants_factors = steps->are_stale();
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

/// The residual of the implicit step after a share of the change.
Unknowns Steady::unbalanced(const Unknowns &change, double share) {
  Unknowns left(residual.size);
  residual.evaluate(change.data(), share, left.data());
  for (int i = 0; i < residual.size; ++i) left[i] -= share * steps->diagonal[i] * change[i];
  totals->balance(left);
  return left;
}

/// That over the residual before. It is 0 if only rounding is left.
double Steady::unbalanced_share(const Unknowns &change, double share) {
  const Unknowns left = unbalanced(change, share);
  return is_rounding(left) ? 0 : norm(left) / norm(imbalance);
}

/// A good change of a slow flow upsets the pressure by its square, and that may far outweigh the residual which it
/// removes. So it is judged by the further change that it calls for (Deuflhard's natural monotonicity), and gains that.
/// Returns the first further change over the given one, or infinity if that is not small.
double Steady::rebalance(Unknowns &change) {
  double first = HUGE_VAL, before = norm(change);
  Unknowns further;
  for (int round = 0; round < 4; ++round) {
    if (!(steps->solve(unbalanced(change, 1), linear_tolerance, further).reduction < 0.5)) break;
    totals->keep(further);
    const double contraction = norm(further) / std::exchange(before, norm(further));
    if (!(contraction < 0.5)) break;
    std::transform(further.begin(), further.end(), change.begin(), further.begin(), std::plus<>());
    if (safe_share(further) < 1) break;
    change = further;
    if (round == 0) first = contraction;
    if (unbalanced_share(change, 1) < 0.6) break;
  }
  return first;
}

/// How much of the residual the false step takes up, and so leaves to later iterations. Fronts may never settle.
double Steady::held_share(const Unknowns &change) const {
  Unknowns held(residual.size);
  for (int i = 0; i < residual.size; ++i)
    held[i] = limits.of(i / residual.per_cell, reach) < reach ? 0 : change[i] * steps->diagonal[i];
  return norm(held) / std::max(norm(imbalance), std::numeric_limits<double>::min());
}

void Steady::note_correction(Unknowns change, bool is_whole) {
  const bool is_all_rounding = is_rounding(imbalance);
  last_change.resize(residual.size);
  correction = measure_correction(residual, change);
  correction.is_newtons = is_whole && reach > newtons_reach && (is_all_rounding || held_share(change) < 0.1);
  correction.is_rounding = is_all_rounding && dot(change, last_change) <= 0;
  if (may_be_slow(sweep, residual.state())) {
    if (norm(change) > precise_gain * norm(imbalance)) steps->strengthen(ImplicitSteps::Kind::precise);
    const bool hardly_moves = reach > slow_reach && held_share(change) > 0.9;
    is_slow = residual.space.physics.diffusion.is_active && (hardly_moves || steps->is_precise());
  }
  last_change = std::move(change);
}

}  // namespace crkfr
