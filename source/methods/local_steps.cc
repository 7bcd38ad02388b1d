#include "crkfr/methods/local_steps.h"

#include "crkfr/control/limits.h"

namespace crkfr {
namespace {

class PaceLimit final : public StepLimit {
 public:
  PaceLimit(Sweep &sweep, const PaceGauge &gauge) : settings(sweep.space.settings), paces(gauge), jet(sweep) {}

  void apply(const Solution &start, const Horizon &horizon, Step &step) override {
    const Survey &survey = start.survey;
    double pace = std::max({paces.pace(survey), survey.frequency, jet.frequency(survey)});
    // A jet drives a shock, whose hot gas and blending about double the pace before the cycle ends.
    if (step.depth > 0) pace = std::max({pace, horizon.coming_pace, 2 * jet.frequency(survey)});
    step.dt = std::min(step.dt, std::ldexp(settings.cells_per_step() / pace, step.depth));
  }

 private:
  const SchemeSettings &settings;
  const PaceGauge &paces;
  JetGauge jet;
};

class PaceVerdict final : public Verdict {
 public:
  /// Speeds may rise until a cell's CFL number is 1.25. A few steps beyond the limit of 1 do no harm.
  PaceVerdict(const SchemeSettings &settings, Reading cells_per_step)
      : limit(1.25 * settings.cells_per_step() / std::min(settings.cfl, 1.)), most(cells_per_step) {}

  std::optional<Objection> judge(const Solution &, Solution &to, Step &) override {
    if (to.survey[most] <= limit) return std::nullopt;
    return Objection{Objection::shorter_step, "the flow has outrun its steps"};
  }

 private:
  double limit;
  Reading most;
};

}  // namespace

LocalSteps::LocalSteps(Sweep &given)
    : paces(given),
      sweep(given),
      spare({sweep.space.new_state(), SimdArray(sweep.space.batches.size(), Simd(0.)), {}}),
      recent_cells_per_step(spare.blending) {}

std::unique_ptr<StepLimit> LocalSteps::pace_limit() const { return std::make_unique<PaceLimit>(sweep, paces); }

std::unique_ptr<Verdict> LocalSteps::pace_verdict() {
  const Reading most = sweep.surveyor.maximum_over_ranks([this](double) { return largest(most_cells_per_step); });
  return std::make_unique<PaceVerdict>(sweep.space.settings, most);
}

void LocalSteps::take(const Step &step, const Solution &from, Solution &to) {
  sweep.begin_step(from.survey, step.dt);
  most_cells_per_step = Simd(0.);
  run_step({step, from, to}, max_depth(), 0);
  to.survey = sweep.surveyor.reduce(step.time + step.dt);
}

/// `number` counts this level's steps in the cycle. The levels from the cycle's depth on take one.
void LocalSteps::run_step(const Cycle &cycle, int level, int number) {
  const int n_steps = 1 << std::max(cycle.step.depth - level, 0);
  const double dt = cycle.step.dt / n_steps, penalty = sweep.diffusion.penalty(cycle.from.survey);
  const std::array<Solution *, 2> in_turn = {&cycle.to, &spare};
  const Solution &from = number == 0 ? cycle.from : *in_turn[(n_steps - number) % 2];
  Solution &to = *in_turn[(n_steps - number - 1) % 2];
  const auto finish = [&](int batch) {
    step_batch(sweep, batch, from, dt, to);
    if (number + 1 == n_steps) {
      to.blending[batch] = sweep.surveyor.visit(batch, to.u[batch], true, &to.captured);
      return;
    }
    const CellSpeeds speeds = sweep.surveyor.measure(batch, to.u[batch], true, &to.captured);
    to.blending[batch] = speeds.blending;
    // The sound speed of a thin subcell flickers, and only what lasts for a few steps can do harm.
    const Simd now = dt * speeds.pace(penalty);
    Simd &recent = recent_cells_per_step[batch];
    recent = select(mask_of(number > 0 ? to.captured.in(batch) : 0), recent + 0.25 * (now - recent), now);
    most_cells_per_step = max(most_cells_per_step, recent);
  };
  const SweepJob job = {{&sweep.terms.tableau, cycle.step.time + number * dt, dt},
                        from,
                        to.u,
                        dt,
                        cycle.step.least_blending,
                        std::cref(finish)};
  const LevelStep step = {level, number % 2 == 1, level > 0 && level <= cycle.step.depth};

  sweep.begin_level(step, job);
  if (level == 0) return;
  run_step(cycle, level - 1, 2 * number);
  if (step.is_halved) run_step(cycle, level - 1, 2 * number + 1);
  sweep.end_level(step, job);
}

}  // namespace crkfr
