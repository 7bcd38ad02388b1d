// Looks over each new batch while it is in cache: limits it, and gathers what the next step needs.
#pragma once

#include "crkfr/diffusion/penalty.h"
#include "crkfr/discretisation/solution.h"
#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/defect.h"
#include "crkfr/limiters/positivity.h"

namespace crkfr {

class Surveyor {
 public:
  Surveyor(const Discretisation &discretisation, DefectLog &defect_log);

  /// Forgets all, or all but the failures and the entropy brought in.
  void begin_step();
  void begin_stage();

  /// Returns α̃. With `limit`, it first scales the batch where positivity asks for that.
  Simd visit(int batch, Nodes u, bool limit);
  void note_divergence() { converged = false; }
  void note_entropy_inflow(const Simd &amount) { inflow += amount; }

  /// Collective.
  Survey reduce(double inflow_frequency, double stop_request) const;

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
  long double entropy = 0;
  bool admissible = true, converged = true;
};

}  // namespace crkfr
