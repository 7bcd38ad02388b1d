// The inner stages of a step, which never leave the cell.
#pragma once

#include "crkfr/sweep/inner_stages.h"

namespace crkfr {

class Predictor {
 public:
  Predictor(const Terms &problem_terms, DefectLog &defects);

  /// Blending scales L̄ but not S, so it needs them apart.
  bool has_unblended_part() const;

  void begin_sweep(const Stages &sweep_stages);
  /// `blending` is the batch's α̃, as traces have it. The shadows of captured cells stay at uⁿ.
  void predict(int batch, ConstNodes u, const Simd &blending, Prediction &result);

 private:
  Mask run_stages(const StagedBatch &cells, Prediction &result);

  const Discretisation &space;
  const Terms &terms;
  std::unique_ptr<InnerStages> inner_stages;
  Stages stages = {};
  std::array<double, max_stages> stage_times = {}, weights = {};
  BatchArray rates;
  NodeArray state;
};

}  // namespace crkfr
