// The inner stages of a step, which never leave the cell.
#pragma once

#include "crkfr/terms/terms.h"

namespace crkfr {

class Predictor {
 public:
  Predictor(const Discretisation &discretisation, Terms &problem_terms);

  void begin_sweep(const Stages &sweep_stages);
  /// `blending` is the batch's α̃.
  void predict(int batch, ConstNodes u, const Simd &blending, Prediction &result);

 private:
  Mask run_stages(const StagedBatch &cells, Prediction &result);

  const Discretisation &space;
  Terms &terms;
  Stages stages = {};
  std::array<double, max_stages> stage_times = {};
  BatchArray rates;
  NodeArray state;
};

}  // namespace crkfr
