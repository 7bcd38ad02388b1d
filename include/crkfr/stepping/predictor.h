// The inner stages of a step, which never leave the cell.
#pragma once

#include "crkfr/limiters/defect.h"
#include "crkfr/sources/stiff_source.h"

namespace crkfr {

/// The stages that a sweep runs.
struct Stages {
  const Tableau *tableau;
  double time, dt;
};

/// What the predictor leaves of a batch.
struct Prediction {
  Simd *rate;    ///< L̄ + S
  Simd *source;  ///< S alone; null unless `keeps_source()`
  Traces traces;
  Prefetcher ahead;
  Simd entropy_inflow = Simd(0.);
  bool converged = true;  ///< Newton's method
};

class Predictor {
 public:
  Predictor(const Discretisation &discretisation, DefectLog &defect_log);

  /// Blending scales L̄ but not S, so it needs them apart.
  bool keeps_source() const { return space.settings.may_blend() && (space.physics.has_source() || forcing); }

  void begin_sweep(const Stages &sweep_stages);
  void predict(int batch, const Simd *u, const Simd &blending, Prediction &result);

  void try_forcing(const BatchArray &u, double time);
  /// The fastest rate of the sources that the tableau treats explicitly.
  double fastest_explicit_rate(int batch, double time, const Simd *u);

 private:
  Mask run_stages(int batch, const Simd *u, const Simd &dt, Prediction &result);
  Mask form_stage(int batch, int i, const Simd *u, const Simd &dt, Prediction &result);
  Mask solve_stage(int batch, int i, const Simd *u, const Simd &dt, Prediction &result);
  void evaluate_stage(int batch, int i, const Simd *stage_state, Prediction &result);
  void average_stages(const Simd *u, const Simd &dt, Prediction &result);
  Combination increment(const std::vector<double> &a, const Simd &dt, const double *implicit_a, int n_implicit,
                        double implicit_dt);

  const Discretisation &space;
  DefectLog &defects;
  int size;
  std::unique_ptr<Forcing> forcing;
  std::unique_ptr<StiffSource> stiff_source;
  bool explicit_own_source = false, explicit_forcing = false;

  Stages stages = {};
  /// U = uⁿ + Δt Σ_j of these weights times the rates and stiff sources.
  std::vector<double> average_a, average_implicit_a;
  std::array<double, max_stages + 1> stage_times = {};
  /// By stage: L with the explicit sources, and the stiff source.
  BatchArray rate_store, stiff_sources;
  std::array<Simd *, max_stages> rates = {};
  SimdArray stage, known;
};

}  // namespace crkfr
