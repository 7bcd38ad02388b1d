#include "crkfr/control/step_control.h"

#include "crkfr/support/event_times.h"
#include "crkfr/support/failure.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// A step is halved at first, and then quartered. Shallow water with almost no stress needs that
/// depth: its first steps must be shorter by the ratio of √P to the wave speed.
constexpr int max_halvings = 4, max_repetitions = 20;

}  // namespace

void Horizon::land_at(double event) {
  if (event > time && has_reached(until, event)) until = event;
}

Step StepControl::propose(const Solution &start, const Horizon &horizon, int depth, double least_blending) const {
  Step step;
  step.time = horizon.time;
  step.depth = depth;
  step.least_blending = least_blending;
  for (const std::unique_ptr<StepLimit> &limit : limits) limit->apply(start, horizon, step);
  return step;
}

Step StepControl::advance(const Solution &from, Solution &to, const Horizon &horizon) {
  const long rejected_before = n_rejected;
  Step step = propose(from, horizon, std::min(method->max_depth(), horizon.max_depth));
  for (int repetitions = 0;;) {
    if (step.time + step.dt <= step.time)
      give_up(step.time, fmt::format("the step size has fallen to {:.3g}", step.dt));
    step.end = step.dt == horizon.until - step.time ? horizon.until : step.time + step.dt;
    step.n_rejected = static_cast<int>(n_rejected - rejected_before);
    method->take(step, from, to);
    const std::optional<Objection> objection = judge(from, to, step);
    if (!objection) return step;
    const bool is_first_failure = n_rejected++ == rejected_before;
    if (step.depth == 0) {
      step = retreat(step, *objection, repetitions++, from, horizon);
    } else if (is_first_failure) {
      step.dt /= 2;
    } else {
      // A cycle has failed twice, so one step for all takes over.
      step = propose(from, horizon, 0);
    }
  }
}

std::optional<Objection> StepControl::judge(const Solution &from, Solution &to, Step &step) {
  for (const std::unique_ptr<Verdict> &verdict : verdicts)
    if (std::optional<Objection> objection = verdict->judge(from, to, step)) return objection;
  return std::nullopt;
}

Step StepControl::retreat(Step step, const Objection &objection, int repetitions, const Solution &from,
                          const Horizon &horizon) {
  for (std::size_t i = 0; i < verdicts.size() && repetitions == 0; ++i) verdicts[i]->seek_cause(from, step);
  if (objection.remedy == Objection::none || repetitions == max_repetitions)
    give_up(step.time,
            objection.reason +
                (repetitions > 0 ? fmt::format(", even after {} repetitions of the step", repetitions) : ""));
  if (objection.remedy == Objection::more_blending && step.least_blending < 1) {
    step.least_blending = std::clamp(10 * step.least_blending, 0.01, 1.);
    step.dt = std::min(step.dt, propose(from, horizon, 0, step.least_blending).dt);
  } else {
    step.dt /= repetitions < max_halvings ? 2 : 4;
  }
  return step;
}

void give_up(double time, const std::string &reason) {
  throw Failure(ExitCode::inadmissible, fmt::format("In the step from t = {:.8g}, {}.", time, reason));
}

}  // namespace crkfr
