// Local time steps. A step is a cycle: one step of the top level, with all steps of the shorter levels inside it.
#pragma once

#include "crkfr/levels/pace_gauge.h"
#include "crkfr/methods/compact.h"

namespace crkfr {

class LocalSteps final : public StepMethod {
 public:
  explicit LocalSteps(Sweep &given);

  void take(const Step &step, const Solution &from, Solution &to) override;
  int max_depth() const override { return sweep.space.mesh.top_step_level(); }

  /// What replaces `Stability`, and the verdict on a cycle in which the flow has sped up.
  std::unique_ptr<StepLimit> pace_limit() const;
  std::unique_ptr<Verdict> pace_verdict();

  const PaceGauge paces;

 private:
  struct Cycle {
    const Step &step;
    const Solution &from;
    Solution &to;
  };
  void run_step(const Cycle &cycle, int level, int number);

  Sweep &sweep;
  /// The short levels alternate between this and the cycle's end, so that its start survives.
  Solution spare;
  /// The largest pace times step that a cell of this rank has met within the cycle.
  Simd most_cells_per_step = Simd(0.);
};

}  // namespace crkfr
