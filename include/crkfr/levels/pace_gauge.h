// The largest pace of any cell, from a step's reduction. A step may be `cells_per_step` over a pace.
#pragma once

#include "crkfr/sweep/sweep.h"

namespace crkfr {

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

}  // namespace crkfr
