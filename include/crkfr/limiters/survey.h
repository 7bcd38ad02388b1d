// Looks over each new batch while it is in cache: limits it, and gathers what the next step needs.
#pragma once

#include "crkfr/discretisation/solution.h"
#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/defect.h"
#include "crkfr/limiters/positivity.h"
#include "crkfr/terms/penalty.h"

namespace crkfr {

/// What limits the step of each cell of a batch.
struct CellSpeeds {
  /// The step may be `cells_per_step` over this. `penalty` is β.
  Simd pace(double penalty) const { return (frequency + penalty * diffusion + sources) / (1. - 0.5 * blending); }

  Simd frequency, flow_frequency, diffusion, sources, blending;
};

class Surveyor {
 public:
  Surveyor(const Discretisation &discretisation, DefectLog &defect_log);

  /// Forgets all, or all but the failures and the entropy brought in.
  void begin_step();
  void begin_stage();

  /// Returns α̃. With `limit`, it first scales the batch where positivity asks for that.
  Simd visit(int batch, Nodes u, bool limit);
  /// The same between two steps of a cycle, where it only notes whether a step of `dt` is too long.
  Simd visit_within_cycle(int batch, Nodes u, double dt);
  /// The same, but it notes nothing.
  CellSpeeds measure(int batch, Nodes u, bool limit);
  void note_divergence() { converged = false; }
  void note_entropy_inflow(const Simd &amount) { inflow += amount; }

  /// Collective.
  Survey reduce(double inflow_frequency, double stop_request) const;

  /// What the sources add to each cell's ω, if anything.
  SimdArray source_frequencies;

 private:
  const Discretisation &space;
  DefectLog &defects;
  BlendingIndicator indicator;
  PositivityLimiter limiter;
  Penalty penalty;
  NodeArray quantity;
  /// 1/q_e, if there is an equilibrium.
  BatchArray per_equilibrium;
  SimdArray weights;

  Simd frequency, flow_frequency, diffusion_frequency, stiffness, blending, entropy_scale, inflow;
  /// β comes out of the same reduction, so each pace is kept for its least and its largest value.
  std::array<Simd, 2> paces, plain_paces;
  Simd most_cells_per_step;
  BatchSurvey found = {};
  long double entropy = 0;
  bool admissible = true, converged = true;
};

}  // namespace crkfr
