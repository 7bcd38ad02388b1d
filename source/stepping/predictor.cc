#include "crkfr/stepping/predictor.h"

#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/entropy_inflow.h"

namespace crkfr {
namespace {

/// The weights of the rates in Σ_i b_i (u^(i) − uⁿ).
std::vector<double> averaged_rows(const std::vector<double> &b, const Tableau::Rows &rows) {
  std::vector<double> weights(b.size(), 0.);
  for (std::size_t i = 1; i < b.size() && !rows.empty(); ++i)
    for (std::size_t j = 0; j < i; ++j) weights[j] += b[i] * rows[i - 1][j];
  return weights;
}

}  // namespace

Predictor::Predictor(const Discretisation &discretisation, DefectLog &defect_log)
    : space(discretisation),
      defects(defect_log),
      size(space.state_size()),
      forcing(space.problem.forcing ? std::make_unique<Forcing>(space) : nullptr),
      rate_store(max_stages, size),
      stage(size) {
  const bool imex = space.settings.tableau->is_imex(),
             stiff_forcing = imex && forcing && space.problem.forcing_is_stiff;
  explicit_own_source = !imex && space.physics.has_source();
  explicit_forcing = forcing && !stiff_forcing;
  if (stiff_forcing || (imex && space.physics.has_source())) {
    stiff_source = std::make_unique<StiffSource>(space, stiff_forcing ? forcing.get() : nullptr);
    stiff_sources = BatchArray(max_stages, size);
    known.resize(size);
  }
}

void Predictor::begin_sweep(const Stages &sweep_stages) {
  if (stages.tableau != sweep_stages.tableau) {
    average_a = averaged_rows(sweep_stages.tableau->b(), sweep_stages.tableau->a);
    average_implicit_a = averaged_rows(sweep_stages.tableau->b(), sweep_stages.tableau->implicit_a);
  }
  stages = sweep_stages;
  for (int i = 0; i <= stages.tableau->n_stages(); ++i) stage_times[i] = stages.time + stages.tableau->c(i) * stages.dt;
}

void Predictor::predict(int batch, const Simd *u, const Simd &blending, Prediction &result) {
  const Mask admissible = run_stages(batch, u, Simd(stages.dt), result);
  Simd shown = blending;
  if (space.settings.positivity && !all(admissible)) {
    // Those cells fall back on the subcell scheme. With Δt = 0 their stages stay at uⁿ, so that no
    // NaN reaches a neighbour and S is still there.
    run_stages(batch, u, select(admissible, Simd(stages.dt), Simd(0.)), result);
    shown = select(admissible, blending, Simd(troubled));
  }
  for (int face = 0; face < space.element.n_faces; ++face) result.traces[face][TraceLayout::blending] = shown;
}

/// Returns the lanes in which all stages are admissible.
Mask Predictor::run_stages(int batch, const Simd *u, const Simd &dt, Prediction &result) {
  const int n_stages = stages.tableau->n_stages();
  for (int i = 0; i < n_stages; ++i) rates[i] = n_stages == 1 ? result.rate : rate_store[i];
  if (result.source) std::fill_n(result.source, size, Simd(0.));
  if (stiff_source) std::copy_n(u, size, stage.begin());
  result.entropy_inflow = Simd(0.);
  result.converged = true;

  space.kernels->start_stages(u, space.batches.metric(batch), result.traces, space.layout.has_states);
  evaluate_stage(batch, 0, u, result);
  Mask admissible = all_lanes();
  for (int i = 1; i < n_stages; ++i) {
    admissible = admissible & form_stage(batch, i, u, dt, result);
    evaluate_stage(batch, i, stage.data(), result);
  }
  // An IMEX tableau has one more implicit stage, which completes S.
  if (stiff_source) admissible = admissible & form_stage(batch, n_stages, u, dt, result);
  average_stages(u, dt, result);
  return admissible;
}

/// dt Σ_j a_j rate_j + implicit_dt Σ_j ã_j s_j, over the first `n_implicit` stiff sources.
Combination Predictor::increment(const std::vector<double> &a, const Simd &dt, const double *implicit_a, int n_implicit,
                                 double implicit_dt) {
  Combination sum;
  for (std::size_t j = 0; j < a.size(); ++j)
    if (a[j] != 0) sum.add(a[j] * dt, rates[j]);
  for (int j = 0; j < n_implicit; ++j) sum.add(Simd(implicit_a[j] * implicit_dt), stiff_sources[j]);
  return sum;
}

Mask Predictor::form_stage(int batch, int i, const Simd *u, const Simd &dt, Prediction &result) {
  if (stages.tableau->is_imex()) return solve_stage(batch, i, u, dt, result);
  // Each stage of the explicit tableaux uses the rate of the one before it alone.
  const Simd factor = stages.tableau->a[i - 1].back() * dt;
  const Mask admissible = space.kernels->next_stage(u, factor, rates[i - 1]);
  const bool fatal = !space.settings.positivity && !all(admissible);
  // The kernels keep the stage in their own form, so it is stored only if something else looks at it.
  if (fatal || explicit_forcing || (space.settings.entropy_guard && is_open(space, batch)))
    add_scaled(u, factor, rates[i - 1], size, stage.data());
  if (fatal) defects.inspect(batch, stage.data());
  return admissible;
}

Mask Predictor::solve_stage(int batch, int i, const Simd *u, const Simd &dt, Prediction &result) {
  const std::vector<double> &implicit_a = stages.tableau->implicit_a[i - 1];
  Combination sum = increment(stages.tableau->a[i - 1], dt, implicit_a.data(), stiff_source ? i - 1 : 0, stages.dt);
  sum.add(Simd(1.), u);
  combine(sum, size, stiff_source ? known.data() : stage.data());
  if (!stiff_source) return space.kernels->next_stage(stage.data(), Simd(0.), u);
  const Mask converged = stiff_source->solve(batch, stage_times[i], implicit_a.back() * stages.dt, known.data(),
                                             stage.data(), stiff_sources[i - 1]);
  result.converged = result.converged && all(converged);
  if (space.settings.entropy_guard && forcing && !explicit_forcing)
    result.entropy_inflow +=
        stages.tableau->implicit_a.back()[i - 1] *
        entropy_inflow_of_source(space, batch, stage.data(), forcing->on_batch(batch, stage_times[i], stage.data()));
  return converged & space.kernels->next_stage(stage.data(), Simd(0.), u);
}

void Predictor::evaluate_stage(int batch, int i, const Simd *stage_state, Prediction &result) {
  const double b = stages.tableau->b()[i];
  space.kernels->local_operator(space.batches.metric(batch), b, rates[i], result.traces, result.ahead);
  if (explicit_own_source) space.kernels->add_source(b, rates[i], result.source);
  if (explicit_forcing) {
    const Simd *source = forcing->on_batch(batch, stage_times[i], stage_state);
    add_scaled(rates[i], Simd(1.), source, size, rates[i]);
    if (result.source) add_scaled(result.source, Simd(b), source, size, result.source);
    if (space.settings.entropy_guard)
      result.entropy_inflow += b * entropy_inflow_of_source(space, batch, stage_state, source);
  }
  if (space.settings.entropy_guard && is_open(space, batch))
    result.entropy_inflow += b * entropy_inflow_of_stage(space, batch, stage_state);
}

void Predictor::average_stages(const Simd *u, const Simd &dt, Prediction &result) {
  const int n_stages = stages.tableau->n_stages(), n_implicit = stiff_source ? n_stages : 0;
  space.kernels->finish_traces(u, increment(average_a, dt, average_implicit_a.data(), n_implicit, stages.dt),
                               result.traces);
  if (n_stages == 1) return;
  const double *implicit_b = stiff_source ? stages.tableau->implicit_a.back().data() : nullptr;
  combine(increment(stages.tableau->b(), Simd(1.), implicit_b, n_implicit, 1), size, result.rate);
  for (int j = 0; j < n_implicit && result.source; ++j)
    add_scaled(result.source, Simd(implicit_b[j]), stiff_sources[j], size, result.source);
}

void Predictor::try_forcing(const BatchArray &u, double time) {
  if (!forcing) return;
  space.problem.forcing->state_is_sound = true;
  for (int batch = 0; batch < space.batches.size(); ++batch) forcing->on_batch(batch, time, u[batch]);
  space.problem.forcing->state_is_sound = false;
}

double Predictor::fastest_explicit_rate(int batch, double time, const Simd *u) {
  const bool state_forcing = forcing && space.problem.forcing->uses_state;
  if (space.settings.tableau->is_imex() || !(explicit_own_source || state_forcing)) return 0;
  return StiffSource(space, state_forcing ? forcing.get() : nullptr).fastest_rate(batch, time, u);
}

}  // namespace crkfr
