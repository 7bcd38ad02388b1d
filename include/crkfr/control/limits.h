// The limits on a step that hold for every method.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// The frequency of an inflow that is far faster than anything inside. The nodes do not yet know of such a jet.
class JetGauge {
 public:
  explicit JetGauge(Sweep &sweep)
      : inflow(sweep.surveyor.maximum_over_ranks([&sweep](double time) { return sweep.boundaries.frequency(time); })) {}

  /// 0 if there is none.
  double frequency(const Survey &survey) const { return survey[inflow] > 2 * survey.frequency ? survey[inflow] : 0; }

 private:
  Reading inflow;
};

/// Δt = CFL · C · 2 w_0 · (1 − α_top/2)/ω, where ω includes diffusion and the sources.
class Stability final : public StepLimit {
 public:
  explicit Stability(Sweep &given)
      : sweep(given),
        jet(given),
        sources(given.surveyor.maximum_over_cells([](const CellSpeeds &cells) { return cells.sources; })) {}

  void apply(const Solution &start, const Horizon &, Step &step) override {
    const Survey &survey = start.survey;
    const double frequency =
        std::max(survey.frequency, jet.frequency(survey)) + sweep.diffusion.frequency(survey) + survey[sources];
    const SchemeSettings &settings = sweep.space.settings;
    const double share = settings.blended_share(std::max(survey.blending, step.least_blending));
    step.dt = std::min(step.dt, settings.cells_per_step() * share / frequency);
  }

 private:
  const Sweep &sweep;
  JetGauge jet;
  Reading sources;
};

/// A step takes the share that the horizon allows, and ends on it rather than pass it.
class Landing final : public StepLimit {
 public:
  void apply(const Solution &, const Horizon &horizon, Step &step) override {
    const double left = horizon.until - step.time;
    step.dt *= horizon.step_share;
    // The last cycle needs only as many levels as fit.
    for (; step.depth > 0 && step.dt / 2 >= left; --step.depth) step.dt /= 2;
    step.dt = std::min(step.dt, left);
  }
};

}  // namespace crkfr
