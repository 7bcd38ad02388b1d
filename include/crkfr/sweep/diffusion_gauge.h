// What diffusion asks of a step: its penalty, and a shorter Δt.
#pragma once

#include "crkfr/limiters/survey.h"
#include "crkfr/terms/penalty.h"

namespace crkfr {

class DiffusionGauge {
 public:
  /// Collective.
  DiffusionGauge(const Discretisation &space, Surveyor &surveyor) : bounds(space) {
    if (!space.physics.diffusion.is_active) return;
    rate = surveyor.maximum_over_cells([](const CellSpeeds &cells) { return cells.stride * cells.diffusion; });
    ratio = surveyor.maximum_over_cells([](const CellSpeeds &cells) { return cells.diffusion / cells.frequency; });
  }

  double stiffness(const Survey &survey) const { return survey[ratio]; }
  /// β
  double penalty(const Survey &survey) const { return bounds.factor(stiffness(survey)); }
  /// What it adds to ω.
  double frequency(const Survey &survey) const { return survey[rate] * penalty(survey); }

  const Penalty bounds;

 private:
  Reading rate, ratio;
};

}  // namespace crkfr
