// Local time steps. A step is a cycle: one step of the top level, with all steps of the shorter levels inside it.
#pragma once

#include "crkfr/methods/compact.h"

namespace crkfr {

/// The largest pace of any cell, from a step's reduction. A step may be `cells_per_step` over a pace.
class PaceGauge {
 public:
  /// β comes out of the same reduction, so each pace is taken for its least and its largest value.
  explicit PaceGauge(Sweep &sweep) : diffusion(sweep.diffusion) {
    for (int end = 0; end < 2; ++end) {
      const double beta = end == 0 ? diffusion.bounds.usual : diffusion.bounds.safe;
      plain[end] = sweep.surveyor.maximum_over_cells([beta](const CellSpeeds &cells) { return cells.pace(beta); });
      weighted[end] = sweep.surveyor.maximum_over_cells(
          [beta](const CellSpeeds &cells) { return cells.stride * cells.pace(beta); });
    }
  }

  /// That of the shortest step, in which each cell counts with its stride.
  double pace(const Survey &survey) const { return at_penalty(survey, weighted); }
  /// That of one step for all.
  double plain_pace(const Survey &survey) const { return at_penalty(survey, plain); }

 private:
  /// A maximum of functions that are linear in β lies below its chord.
  double at_penalty(const Survey &survey, const std::array<Reading, 2> &ends) const {
    const Penalty &bounds = diffusion.bounds;
    const double share =
        bounds.safe > bounds.usual ? (diffusion.penalty(survey) - bounds.usual) / (bounds.safe - bounds.usual) : 0;
    return survey[ends[0]] + share * (survey[ends[1]] - survey[ends[0]]);
  }

  const DiffusionGauge &diffusion;
  std::array<Reading, 2> weighted, plain;
};

class LocalSteps final : public StepMethod {
 public:
  explicit LocalSteps(Sweep &given);

  void take(const Step &step, const Solution &from, Solution &to) override;
  int max_depth() const override { return sweep.space.mesh.top_step_level(); }

  /// What replaces `Stability`, and the verdict on a cycle in which the flow has sped up.
  std::unique_ptr<StepLimit> pace_limit() const;
  std::unique_ptr<Verdict> pace_verdict();
  /// See pulses.cc.
  std::unique_ptr<StepLimit> pulse_limit() const;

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
  /// By batch.
  SimdArray recent_cells_per_step;
  /// The largest pace times step that a cell of this rank has met within the cycle.
  Simd most_cells_per_step = Simd(0.);
};

}  // namespace crkfr
