// How the inner stages follow from the rates of the earlier ones.
#pragma once

#include "crkfr/limiters/defect.h"
#include "crkfr/terms/terms.h"

namespace crkfr {

/// One batch on its way through the stages.
struct StagedBatch {
  int batch;
  const Stages &stages;
  ConstNodes u;  ///< uⁿ
  /// Δt, or 0 in the lanes that fall back on the subcell scheme.
  Simd dt;
  /// Whether a term looks at the stage's state.
  bool needs_state;
  /// By stage, L with the explicit terms.
  std::array<Nodes, max_stages> rates;
};

class InnerStages {
 public:
  virtual ~InnerStages() = default;

  /// Makes stage i ≥ 1 the kernels' current one, and leaves it in `state` if that is needed. Returns
  /// where it is admissible.
  virtual Mask form(const StagedBatch &cells, int i, Nodes state, Prediction &result) = 0;
  /// Sets U in the traces, and the rate L̄ + S. It may form one more stage, and returns where that is admissible.
  virtual Mask average(const StagedBatch &cells, Nodes state, Prediction &result) = 0;
};

/// Explicit ones, unless the terms have an implicit part.
std::unique_ptr<InnerStages> make_inner_stages(const Terms &terms, DefectLog &defects);

}  // namespace crkfr
