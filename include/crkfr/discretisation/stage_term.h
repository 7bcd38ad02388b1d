// What a feature adds to the inner stages. The predictor knows only a list of these.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The stages that a sweep runs.
struct Stages {
  double time_of(int stage) const { return time + tableau->c(stage) * dt; }
  /// The time to which the averages belong.
  double mean_time() const { return tableau->n_stages() == 1 ? time : time + dt / 2; }

  const Tableau *tableau;
  double time, dt;
};

/// One inner stage of one batch.
struct Stage {
  int batch, index;
  double time;
  /// b_j, its weight in the time averages.
  double weight;
  /// u^(j). It may be empty unless a term `needs_state`, since the kernels keep it in their own form.
  ConstNodes state;
  /// L(u^(j)) and what the terms so far have added.
  Nodes rate;
};

/// What the predictor leaves of a batch.
struct Prediction {
  Nodes rate;  ///< L̄ + S
  /// S alone, which blending does not scale. It is empty if the scheme never blends.
  Nodes unblended;
  Traces traces;
  Prefetcher ahead;
  Simd entropy_inflow = Simd(0.);
  bool converged = true;  ///< Newton's method has, and no explicit source is too fast
};

/// What a look at a batch finds in each cell.
struct CellSpeeds {
  /// The step may be `cells_per_step` over this. `penalty` is β.
  Simd pace(double penalty) const { return (frequency + penalty * diffusion + sources) / blended_share; }

  Simd frequency, flow_frequency, diffusion, sources, blending;
  /// What blending leaves of the step.
  Simd blended_share;
  /// ∫η and a size against which its rounding is measured, if the entropy guard is on.
  Simd entropy, entropy_scale;
  double stride;
};

class StageTerm {
 public:
  virtual ~StageTerm() = default;

  virtual bool needs_state(int /*batch*/) const { return false; }
  /// Whether it adds to `Prediction::unblended`.
  virtual bool has_unblended_part() const { return false; }
  /// Names what it will read for a batch, which is then fetched while the one before is computed.
  virtual void look_ahead(int /*batch*/, Prefetcher & /*ahead*/) const {}
  virtual void begin_sweep(const Stages & /*stages*/) {}
  virtual void add(const Stage &stage, Prediction &result) = 0;
  /// Sees L̄ + S.
  virtual void predicted(int /*batch*/, ConstNodes /*rate*/) {}
  /// Adds what it needs the neighbours for, once their traces and so α are known.
  virtual void correct(int /*batch*/, const FacePairs & /*faces*/, const Simd & /*blending*/, Nodes /*rate*/) {}
  /// May change the complete rate, which holds the subcells' too. `dt` is 0 if the sweep is no step in time.
  virtual void finish(int /*batch*/, ConstNodes /*u*/, double /*dt*/, Nodes /*rate*/) {}
  /// Says how it limits the step from a new state.
  virtual void measure(int /*batch*/, ConstNodes /*u*/, CellSpeeds & /*speeds*/) {}
};

using StageTerms = std::vector<std::unique_ptr<StageTerm>>;

}  // namespace crkfr
