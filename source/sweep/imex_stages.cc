#include "crkfr/sweep/imex_stages.h"

namespace crkfr {

ImexStages::ImexStages(const Terms &terms)
    : space(terms.space),
      tableau(terms.tableau),
      source(space, terms.stiff),
      onlookers(terms.after_implicit_stages),
      averaged_a(averaged_rows(tableau.b(), tableau.a)),
      averaged_implicit_a(averaged_rows(tableau.b(), tableau.implicit_a)),
      sources(max_stages, space.element.n_nodes, space.n_variables),
      known(space.new_batch()),
      base(known) {}

Mask ImexStages::form(const StagedBatch &cells, int i, Nodes state, Prediction &result) {
  const std::vector<double> &implicit_a = tableau.implicit_a[i - 1];
  const double time = cells.stages.time_of(i), dt = cells.stages.dt;
  Combination sum;
  add_weighted(sum, cells.dt, tableau.a[i - 1].data(), i, cells.rates);
  sum.add(Simd(1.), cells.u);
  combine(sum, base);
  sum.size = 0;
  add_weighted(sum, Simd(dt), implicit_a.data(), i - 1, sources);
  sum.add(Simd(1.), base);
  combine(sum, known);

  // Newton's method starts from the stage before.
  if (i == 1) copy(cells.u, state);
  const ImplicitStage stage = {cells.batch, i, time, known, implicit_a.back() * dt, base, tableau.c(i) * dt};
  const Mask converged = source.solve(stage, state, sources[i - 1]);
  result.converged = result.converged && all(converged);
  for (const auto &term : onlookers)
    term->add({cells.batch, i, time, tableau.implicit_a.back()[i - 1], state, {}}, result);
  return converged & space.kernels.stages->next_stage(state, Simd(0.), cells.u);
}

Mask ImexStages::average(const StagedBatch &cells, Nodes state, Prediction &result) {
  const int n_stages = tableau.n_stages();
  // One more implicit stage completes S.
  const Mask admissible = form(cells, n_stages, state, result);

  Combination increment, rate;
  add_weighted(increment, cells.dt, averaged_a.data(), n_stages, cells.rates);
  add_weighted(increment, Simd(cells.stages.dt), averaged_implicit_a.data(), n_stages, sources);
  space.kernels.stages->finish_traces(cells.u, increment, result.traces);

  const double *implicit_b = tableau.implicit_a.back().data();
  add_weighted(rate, Simd(1.), tableau.b().data(), n_stages, cells.rates);
  add_weighted(rate, Simd(1.), implicit_b, n_stages, sources);
  combine(rate, result.rate);
  for (int j = 0; j < n_stages; ++j) add_scaled(result.unblended, Simd(implicit_b[j]), sources[j], result.unblended);
  return admissible;
}

}  // namespace crkfr
