// The entropy guard's bookkeeping: what open boundaries and the user's source bring in, per unit of time.
#pragma once

#include "crkfr/boundaries/condition.h"
#include "crkfr/terms/source.h"

namespace crkfr {

/// − ∮ of the entropy flux of a stage, which is what L(stage) brings.
class BoundaryEntropy final : public StageTerm {
 public:
  explicit BoundaryEntropy(const Discretisation &discretisation);

  bool needs_state(int batch) const override { return open_lanes[batch] != Lanes{}; }
  void add(const Stage &stage, Prediction &result) override;

 private:
  /// By face, a bit for each lane that is on an open boundary.
  using Lanes = std::array<unsigned, max_faces>;

  const Discretisation &space;
  std::vector<Lanes> open_lanes;
};

/// ∫ η′(stage) · source
class SourceEntropy final : public StageTerm {
 public:
  SourceEntropy(const Discretisation &discretisation, Source &given) : space(discretisation), source(given) {}

  bool needs_state(int batch) const override { return source.acts_on(batch); }
  void add(const Stage &stage, Prediction &result) override;

 private:
  const Discretisation &space;
  Source &source;
};

/// − ∮ η′(U) · (flux − F) over a patch, which is what its correction brings.
Simd entropy_inflow_of_correction(const BoundaryPatch &patch, ConstTrace inside, ConstNodes flux);
/// ∮ η′ · Φ*: the heat over the temperature at which the boundary holds the gas.
Simd entropy_inflow_of_diffusion(const BoundaryPatch &patch, ConstTrace inside, ConstNodes half_jumps, ConstNodes flux);

}  // namespace crkfr
