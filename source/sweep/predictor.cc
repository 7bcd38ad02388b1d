#include "crkfr/sweep/predictor.h"

#include "crkfr/limiters/blending.h"

namespace crkfr {

Predictor::Predictor(const Terms &problem_terms, DefectLog &defects)
    : space(problem_terms.space),
      terms(problem_terms),
      inner_stages(make_inner_stages(terms, defects)),
      rates(max_stages, space.element.n_nodes, space.n_variables),
      state(space.new_batch()) {}

bool Predictor::has_unblended_part() const {
  return terms.has_implicit_part() ||
         std::any_of(terms.list.begin(), terms.list.end(), [](const auto &term) { return term->has_unblended_part(); });
}

void Predictor::begin_sweep(const Stages &sweep_stages) {
  stages = sweep_stages;
  for (const auto &term : terms.list) term->begin_sweep(stages);
  for (int i = 0; i < stages.tableau->n_stages(); ++i) stage_times[i] = stages.time_of(i);
  std::copy(stages.tableau->b().begin(), stages.tableau->b().end(), weights.begin());
  // `Halves` reads the first stage from the traces. A weight of 0 would hide it, and this one is lost in rounding.
  if (weights[0] == 0) weights[0] = rounding_of_lanes / 16;
}

void Predictor::predict(int batch, ConstNodes u, const Simd &blending, Prediction &result) {
  const bool needs_state =
      std::any_of(terms.list.begin(), terms.list.end(), [&](const auto &term) { return term->needs_state(batch); });
  StagedBatch cells = {batch, stages, u, select(blending < Simd(0.), Simd(0.), Simd(stages.dt)), needs_state, {}};
  const int n_stages = stages.tableau->n_stages();
  for (int i = 0; i < n_stages; ++i) cells.rates[i] = n_stages == 1 ? result.rate : rates[i];

  const Mask admissible = run_stages(cells, result);
  Simd shown = blending;
  if (space.settings.positivity && !all(admissible)) {
    // Those cells fall back on the subcell scheme. With Δt = 0 their stages stay at uⁿ, so that no
    // NaN reaches a neighbour and S is still there.
    cells.dt = select(admissible, cells.dt, Simd(0.));
    run_stages(cells, result);
    shown = select(admissible, blending, Simd(troubled));
  }
  for (const auto &term : terms.list) term->predicted(batch, result.rate);
  for (int face = 0; face < space.element.n_faces; ++face) result.traces[face].blending() = shown;
}

/// Returns the lanes in which all stages are admissible.
Mask Predictor::run_stages(const StagedBatch &cells, Prediction &result) {
  const ConstNodes metric = space.batches.metric(cells.batch);
  std::fill_n(result.unblended.data(), result.unblended.size(), Simd(0.));
  result.entropy_inflow = Simd(0.);
  result.converged = true;
  space.kernels.stages->start_stages(cells.u, metric, result.traces);

  Mask admissible = all_lanes();
  for (int i = 0; i < stages.tableau->n_stages(); ++i) {
    if (i > 0) admissible = admissible & inner_stages->form(cells, i, state, result);
    const Stage stage = {cells.batch,   i, stage_times[i], weights[i], i == 0 ? cells.u : ConstNodes(state),
                         cells.rates[i]};
    space.kernels.volume->apply(metric, stage.weight, stage.rate, result.traces, result.ahead);
    for (const auto &term : terms.list) term->add(stage, result);
  }
  return admissible & inner_stages->average(cells, state, result);
}

}  // namespace crkfr
