// u^(i) = uⁿ + Δt Σ_j a_ij [L(u^(j)) + s(u^(j))]
#pragma once

#include "crkfr/limiters/defect.h"
#include "crkfr/sweep/inner_stages.h"

namespace crkfr {

class ExplicitStages final : public InnerStages {
 public:
  ExplicitStages(const Discretisation &discretisation, const Tableau &stage_tableau, DefectLog &defect_log);

  Mask form(const StagedBatch &cells, int i, Nodes state, Prediction &result) override;
  Mask average(const StagedBatch &cells, Nodes state, Prediction &result) override;

 private:
  const Discretisation &space;
  const Tableau &tableau;
  DefectLog &defects;
  std::array<double, max_stages> averaged_a;
  /// Whether a stage takes the rate of the one before it alone.
  std::array<bool, max_stages> is_chained = {};
  /// Members, since clearing them for each batch would take 1% of the time.
  Combination increment, rate;
};

}  // namespace crkfr
