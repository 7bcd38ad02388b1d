// The solution at one time, with what the next step needs to know of it.
#pragma once

#include "crkfr/mesh/batches.h"

namespace crkfr {

/// The result of a step's one reduction. In the frequencies, a cell of step level ℓ counts 2^ℓ times.
struct Survey {
  double frequency = 0, flow_frequency = 0;  ///< ω and ω_flow
  double diffusion_frequency = 0;            ///< what diffusion adds to ω in the step size
  double stiffness = 0, penalty = 0;         ///< see `Penalty`
  double inflow_frequency = 0;               ///< the largest σ/h of the states outside the boundaries
  double blending = 0;                       ///< α_top
  /// With step levels, the largest pace, and the largest if no level counted.
  double pace = 0, plain_pace = 0;
  /// The largest pace times step that a cell has met within a cycle.
  double most_cells_per_step = 0;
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

}  // namespace crkfr
