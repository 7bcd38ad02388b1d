// Looks over each new batch while it is in cache: limits it, and gathers what the next step needs.
#pragma once

#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/defect.h"
#include "crkfr/limiters/positivity.h"

namespace crkfr {

/// The result of a step's one reduction.
struct Survey {
  double frequency = 0, flow_frequency = 0;  ///< ω and ω_flow
  double inflow_frequency = 0;               ///< the largest σ/h of the state boundaries
  double blending = 0;                       ///< α_top
  bool admissible = true;
  bool converged = true;    ///< Newton's method
  bool faulty = false;      ///< a formula gave an invalid value
  double stop_request = 0;  ///< the largest of those that ranks have posted
  // For the entropy guard.
  double entropy = 0, entropy_scale = 0, entropy_inflow = 0;
};

struct Solution {
  BatchArray u;
  SimdArray blending;  ///< α̃
  Survey survey;
};

class Surveyor {
 public:
  Surveyor(const Discretisation &discretisation, DefectLog &defect_log);

  /// Forgets all, or all but the failures and the entropy brought in.
  void begin_step();
  void begin_stage();

  /// Returns α̃. With `limit`, it first scales the batch where positivity asks for that.
  Simd visit(int batch, Simd *u, bool limit);
  void note_divergence() { converged = false; }
  void note_entropy_inflow(const Simd &amount) { inflow += amount; }

  /// Collective.
  Survey reduce(double inflow_frequency, double stop_request) const;

 private:
  const Discretisation &space;
  DefectLog &defects;
  BlendingIndicator indicator;
  PositivityLimiter limiter;
  SimdArray quantity, weights;

  Simd frequency, flow_frequency, blending, entropy_scale, inflow;
  long double entropy = 0;
  bool admissible = true, converged = true;
};

}  // namespace crkfr
