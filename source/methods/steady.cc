#include "crkfr/methods/steady.h"

#include "crkfr/steady/measures.h"

namespace crkfr {
namespace {

constexpr int most_attempts = 6, most_rounds_of_leap = 10, n_smoothing_steps = 100;
constexpr double linear_tolerance = 0.1;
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

Growth Steady::growth() {
  begin();
  const Feeding feeding = feeding_of(residual, !totals->empty());
  if (feeding == Feeding::none) return {};
  wants_factors = true;
  Growth found = find_growth(residual, *steps);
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
  const double time = diffusion_time(residual.space, residual.state().u);
  if (hides_no_diffusion(residual, time)) return true;
  if (steps->factors != Krylov::Factors::complete) return false;
  const double found_share = std::min(1., reach_of_factors / (0.1 * time * fastest_pace()));
  if (correction.share <= found_share * allowed) return true;
  steps->is_precise = true;
  return false;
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
  correction.is_newtons = false;
  if (!(n_iterations++ == 0 ? try_smoothing(2, to.u) : try_leap(from, to)))
    for (int attempt = 0; attempt < most_attempts && !try_newton(to.u); ++attempt) {
      reach /= 5;
      wants_factors = true;
    }
  sweep.survey(to, 0);
  hold_blending(from, to);
}

/// Once a flow has proved slow, this tries Newton's method with no false step and no check of the residual, and goes
/// back unless the corrections fall. Shorter steps lead through layers that are too thin for the mesh, although the
/// equations of such a flow are often nearly linear.
bool Steady::try_leap(const Solution &from, Solution &to) {
  if (!is_slow || std::exchange(has_leapt, true)) return false;
  const bool was_precise = std::exchange(steps->is_precise, true);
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
  steps->is_precise = was_precise;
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
  for (int halvings = 0; halvings < 3 && share > 0.02; ++halvings, share /= 2) {
    double left = unbalanced_share(change, share);
    if (!(left < 0.6) && share == 1 && norm(change) > misleading_gain * norm(imbalance))
      left = std::min(left, rebalance(change));
    const bool is_smoothed = !(left < 0.6) && halvings == 0 && try_smoothing(0.9, u);
    if (!is_smoothed && !(left < 1)) continue;
    if (!is_smoothed) residual.shift(change.data(), share, u);
    note_correction(std::move(change), share == 1 && !is_smoothed);
    const double growth = share < 1 ? (halvings > 0 ? 0.5 : 1) : std::clamp(1 / left, 1.5, 10.);
    reach = std::min(steps->is_precise ? longest_central_reach : longest_reach, reach * growth);
    return true;
  }
  return false;
}

/// Smooths the trial, and takes that if its residual is below so many times the present one.
bool Steady::try_smoothing(double most_growth, BatchArray &u) {
  if (!residual.smooth_trial(n_smoothing_steps, totals->empty() ? 0 : fastest_pace())) return false;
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
  wants_factors = wants_factors || steps->is_precise;
  for (bool is_fresh = false; !is_fresh; wants_factors = true) {
    is_fresh = wants_factors;
    if (is_fresh) residual.choose_units();
    totals->balance(imbalance = residual.value());
    if (totals->empty())
      steps->use_own_times(reach);
    else
      steps->use_time(reach / fastest_pace());
    if (is_fresh && !steps->renew()) return false;
    if (is_fresh) reach_of_factors = reach;
    const Krylov::Outcome outcome = steps->solve(imbalance, linear_tolerance, change);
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

/// How much of the residual the false step takes up, and so leaves to later iterations.
double Steady::held_share(const Unknowns &change) const {
  Unknowns held(residual.size);
  std::transform(change.begin(), change.end(), steps->diagonal.begin(), held.begin(), std::multiplies<>());
  return norm(held) / std::max(norm(imbalance), std::numeric_limits<double>::min());
}

void Steady::note_correction(Unknowns change, bool is_whole) {
  const bool is_all_rounding = is_rounding(imbalance);
  last_change.resize(residual.size);
  correction = measure_correction(residual, change);
  correction.is_newtons = is_whole && reach > newtons_reach && (is_all_rounding || held_share(change) < 0.1);
  correction.is_rounding = is_all_rounding && dot(change, last_change) <= 0;
  if (steps->factors == Krylov::Factors::complete) {
    steps->is_precise = steps->is_precise || norm(change) > precise_gain * norm(imbalance);
    const bool hardly_moves = reach > slow_reach && held_share(change) > 0.9;
    is_slow = residual.space.physics.diffusion.is_active && (hardly_moves || steps->is_precise);
  }
  last_change = std::move(change);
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
