// u^(i) = uⁿ + Δt Σ_{j<i} a_ij L(u^(j)) + Δt Σ_{1≤j≤i} ã_ij s(u^(j)), with a stiff source s.
#pragma once

#include "crkfr/sweep/inner_stages.h"
#include "crkfr/terms/stiff_source.h"
#include "crkfr/terms/terms.h"

namespace crkfr {

class ImexStages final : public InnerStages {
 public:
  explicit ImexStages(const Terms &terms);

  Mask form(const StagedBatch &cells, int i, Nodes state, Prediction &result) override;
  Mask average(const StagedBatch &cells, Nodes state, Prediction &result) override;

 private:
  const Discretisation &space;
  const Tableau &tableau;
  StiffSource source;
  const StageTerms &onlookers;
  std::array<double, max_stages> averaged_a, averaged_implicit_a;
  /// s(u^(i)) is at i − 1.
  BatchArray sources;
  NodeArray known, base;
};

}  // namespace crkfr
