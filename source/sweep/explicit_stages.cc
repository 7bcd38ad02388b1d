#include "crkfr/sweep/explicit_stages.h"

namespace crkfr {

ExplicitStages::ExplicitStages(const Discretisation &discretisation, const Tableau &stage_tableau,
                               DefectLog &defect_log)
    : space(discretisation),
      tableau(stage_tableau),
      defects(defect_log),
      averaged_a(averaged_rows(tableau.b(), tableau.a)) {
  for (int i = 1; i < tableau.n_stages(); ++i)
    is_chained[i] =
        std::all_of(tableau.a[i - 1].begin(), tableau.a[i - 1].end() - 1, [](double weight) { return weight == 0; });
}

Mask ExplicitStages::form(const StagedBatch &cells, int i, Nodes state, Prediction &) {
  const std::vector<double> &a = tableau.a[i - 1];
  // A chained stage need not be stored.
  if (!is_chained[i]) {
    Combination sum;
    add_weighted(sum, cells.dt, a.data(), i, cells.rates);
    sum.add(Simd(1.), cells.u);
    combine(sum, state);
    return space.kernels.stages->next_stage(state, Simd(0.), cells.u);
  }
  const Simd factor = a.back() * cells.dt;
  const Mask admissible = space.kernels.stages->next_stage(cells.u, factor, cells.rates[i - 1]);
  const bool fatal = !space.settings.positivity && !all(admissible);
  if (cells.needs_state || fatal) add_scaled(cells.u, factor, cells.rates[i - 1], state);
  if (fatal) defects.inspect(cells.batch, state);
  return admissible;
}

Mask ExplicitStages::average(const StagedBatch &cells, Nodes, Prediction &result) {
  const int n_stages = tableau.n_stages();
  increment.size = rate.size = 0;
  add_weighted(increment, cells.dt, averaged_a.data(), n_stages, cells.rates);
  space.kernels.stages->finish_traces(cells.u, increment, result.traces);
  add_weighted(rate, Simd(1.), tableau.b().data(), n_stages, cells.rates);
  // A single stage has left its rate in place.
  if (n_stages > 1) combine(rate, result.rate);
  return all_lanes();
}

}  // namespace crkfr
