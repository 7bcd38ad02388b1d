#include "crkfr/subgrid/subcell_sources.h"
#include "crkfr/equations/stocks.h"

namespace crkfr {

SubcellSources::SubcellSources(const Terms &problem_terms)
    : leaves_own_source(problem_terms.space.physics.has_dry_land && problem_terms.space.physics.has_source &&
                        !problem_terms.tableau.is_imex()),
      burns(std::any_of(problem_terms.sources.begin(), problem_terms.sources.end(),
                        [](const auto &source) { return source->burns(); })),
      terms(problem_terms),
      space(terms.space),
      grid(SubcellGrid::of(space.element)),
      has_explicit(terms.sources.size() > terms.stiff.size() ||
                   (space.physics.has_source && !terms.tableau.is_imex() && !leaves_own_source)),
      stiff(space, terms.stiff),
      check(space, terms.maybe_stiff, grid.n_chunks),
      places(grid.n_chunks),
      explicit_values(max_stages, grid.n_chunks, space.n_variables),
      implicit_values(explicit_values),
      base(grid.n_chunks, space.n_variables),
      known(base),
      state(base),
      part(1, space.n_variables),
      stocks(2, space.physics.n_stocks) {
  if (std::any_of(terms.sources.begin(), terms.sources.end(),
                  [](const auto &source) { return source->uses_gradients(); }))
    gradients = NodeArray(grid.n_chunks, 3 * space.n_variables);
}

void SubcellSources::visit(const Profile &profile, ConstNodes w) {
  const CapturedCell &cell = *profile.cell;
  if (!space.physics.has_source && !needs_centres(terms)) return;
  const ConstNodes centres = cell.setting->centres;
  if (!gradients.view().empty()) {
    if (!w.empty()) space.kernels.subgrid->from_sloped(w, state);
    space.physics.to_primitive(w.empty() ? cell.u : state, state);
    find_gradients(grid, *cell.geometry, state, base, gradients);
  }
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
    places[chunk] = {cell.place,
                     centres.empty() ? nullptr : centres[chunk],
                     &grid.nearest_nodes[chunk * lanes],
                     space.element.n_nodes,
                     gradients.view().empty() ? nullptr : gradients[chunk],
                     profile.reacting[chunk]};
}

bool SubcellSources::needs_centres(const Terms &terms) {
  return !terms.sources.empty() || terms.space.problem.medium ||
         (terms.space.problem.given && terms.space.problem.given->uses_time);
}

void SubcellSources::move_given_fields(const Stages &stages, double share, Nodes u) {
  PointFunction *given = space.problem.given.get();
  if (!given || !given->uses_time) return;
  const Nodes fields = u.columns(space.physics.variables.n_conserved(), given->n_values);
  for (const double end : {0., 1.})
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
      given->evaluate(places[chunk].point, stages.time + end * stages.dt, nullptr, part[0]);
      accumulate(fields.nodes(chunk, 1), Simd((2 * end - 1) * share), part.view().columns(0, given->n_values));
    }
}

void SubcellSources::add_up(ConstNodes u, double time, bool is_equilibrium, Nodes sum) {
  if (space.physics.has_source && (is_equilibrium || (!terms.tableau.is_imex() && !leaves_own_source)))
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) space.physics.source(u[chunk], nullptr, sum[chunk]);
  else
    fill(sum, Simd(0.));
  for (const std::unique_ptr<Source> &source : terms.sources) {
    if (!source->acts_on(places[0].cell.batch) ||
        (is_equilibrium ? !source->is_balanced() : terms.is_implicit(*source)))
      continue;
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
      source->at_subcells(places[chunk], time, {u[chunk], 1, u.width()}, part);
      accumulate(sum.nodes(chunk, 1), Simd(1.), part);
    }
  }
}

ConstNodes SubcellSources::of_equilibrium(ConstNodes u) {
  add_up(u, 0, true, known);
  return known;
}

/// By a central difference, so that gravity cancels the slope of a hydrostatic pressure exactly.
void SubcellSources::add_drift(Profile &profile, const Stages &stages, bool is_equilibrium) {
  const SubgridKernels &kernels = *space.kernels.subgrid;
  if (space.problem.given && space.problem.given->uses_time) {
    kernels.from_sloped(profile.centre, state);
    move_given_fields(stages, 0.5, state);
    kernels.to_sloped(state, profile.centre);
  }
  if (!has_explicit && !is_equilibrium && !space.physics.is_revolved()) return;
  add_up(profile.cell->u, is_equilibrium ? 0 : stages.time, is_equilibrium, known);
  if (space.physics.is_revolved()) kernels.add_hoop(profile.w, profile.geometry().per_radius(), true, known);
  for (const double sign : {-1., 1.}) {
    add_scaled(profile.cell->u, Simd(sign * stages.dt / 4), known, state);
    kernels.to_sloped(state, state);
    add_scaled(profile.centre, Simd(sign), state, profile.centre);
  }
}

void SubcellSources::relax(Profile &profile, const Stages &stages) {
  if (!terms.has_implicit_part()) return;
  space.kernels.subgrid->from_sloped(profile.centre, known);
  state = known;
  const double half = stages.dt / 2;
  const Mask converged =
      stiff.solve({places[0].cell.batch, 1, stages.time + half, known, half, known, half, places.data()}, state, base);
  if (all(converged & space.physics.admissible(state))) space.kernels.subgrid->to_sloped(state, profile.centre);
}

/// A formula need not be defined for a stage that the limiter will yet have to mend. The stage before stands in there.
void SubcellSources::find_stage_source(ConstNodes u, double time, int stage) {
  const Nodes values = explicit_values[stage];
  add_up(u, time, false, values);
  if (stage == 0) return;
  for_each_entry(values, [&](int chunk, int v) {
    Simd &value = values[chunk][v];
    value = select(abs(value) < Simd(Range::infinity), value, explicit_values[stage - 1][chunk][v]);
  });
}

/// In a step far longer than the reaction, a tableau of second order burns more fuel than there is. The heat is cut
/// with it.
void SubcellSources::stop_at_burnout(ConstNodes carried, Nodes result) {
  const int n_stocks = space.physics.n_stocks;
  constexpr double most_overshoot = 0.3;
  for (int chunk = 0; chunk < grid.n_chunks && n_stocks > 0; ++chunk) {
    space.physics.mean_stocks(carried.nodes(chunk, 1), whole, stocks[0]);
    space.physics.mean_stocks(result.nodes(chunk, 1), whole, stocks[1]);
    Simd excess(0.);
    for (int i = 0; i < n_stocks; ++i)
      excess = max(excess, share_below(min(stocks[0][i], Simd(0.)), stocks[1][i], stocks[0][i]));
    // A source that empties what it does not depend on is the user's mistake, which must show.
    excess = select(excess < Simd(most_overshoot), excess, Simd(0.));
    for (int v = 0; v < space.n_variables; ++v) result[chunk][v] += excess * (carried[chunk][v] - result[chunk][v]);
  }
}

bool SubcellSources::integrate(ConstNodes u, ConstNodes rate, const Stages &stages, Nodes result) {
  if (!has_explicit && !terms.has_implicit_part()) {
    add_scaled(u, Simd(stages.dt), rate, result);
    return true;
  }
  const Tableau &tableau = *stages.tableau;
  const int batch = places[0].cell.batch;
  bool is_followed = true;
  copy(u, result);
  for (int i = 1; i <= tableau.n_stages(); ++i) {
    add_scaled(u, Simd(tableau.c(i) * stages.dt), rate, base);
    if (has_explicit) find_stage_source(result, stages.time_of(i - 1), i - 1);
    for (int j = 0; j < i && has_explicit; ++j)
      if (const double weight = tableau.a[i - 1][j]; weight != 0)
        add_scaled(base, Simd(weight * stages.dt), explicit_values[j], base);
    if (!terms.has_implicit_part()) {
      copy(base, result);
      continue;
    }
    const std::vector<double> &implicit_a = tableau.implicit_a[i - 1];
    known = base;
    for (int j = 0; j + 1 < i; ++j) add_scaled(known, Simd(implicit_a[j] * stages.dt), implicit_values[j], known);
    const ImplicitStage stage = {
        batch,        i, stages.time_of(i), known, implicit_a.back() * stages.dt, base, tableau.c(i) * stages.dt,
        places.data()};
    is_followed = all(stiff.solve(stage, result, implicit_values[i - 1])) && is_followed;
  }
  add_scaled(u, Simd(stages.dt), rate, base);
  if (burns && terms.has_implicit_part()) stop_at_burnout(base, result);
  if (terms.maybe_stiff.empty()) return is_followed;
  return is_followed && check.is_followed({batch, 0, stages.time, 0, u, {}}, stages.dt, explicit_values[0],
                                          explicit_values[tableau.n_stages() - 1], places.data(), base);
}

}  // namespace crkfr
