// How the inner stages follow from the rates of the earlier ones.
#pragma once

#include "crkfr/discretisation/stage_term.h"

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

/// Adds factor · Σ_j weights_j · values_j to a sum, for the first `count` of the values.
template <class Values>
void add_weighted(Combination &sum, const Simd &factor, const double *weights, int count, const Values &values) {
  for (int j = 0; j < count; ++j)
    if (weights[j] != 0) sum.add(weights[j] * factor, values[j]);
}

/// The weights of the rates in U − uⁿ = Σ_i b_i (u^(i) − uⁿ), given the rows of a or ã.
inline std::array<double, max_stages> averaged_rows(const std::vector<double> &b, const Tableau::Rows &rows) {
  std::array<double, max_stages> weights = {};
  for (std::size_t i = 1; i < b.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) weights[j] += b[i] * rows[i - 1][j];
  return weights;
}

}  // namespace crkfr
