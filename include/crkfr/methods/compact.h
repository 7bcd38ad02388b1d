// cRKFR: a step is one sweep, with all stages inside the cells.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// Turns a batch's rate of change, which waits in its place, into the state at the end of a step.
inline void step_batch(Sweep &sweep, int batch, const Solution &from, double dt, Solution &to) {
  add_scaled(sweep.start_of(from)[batch], Simd(dt), to.u[batch], to.u[batch]);
  if (sweep.capturing() && !sweep.capturing()->advance(batch, to)) sweep.converged = false;
  sweep.space.physics.settle(to.u[batch]);
  const auto limit = [&] { return all(sweep.surveyor.limit_and_survey(batch, to.u[batch]).admissible); };
  if (sweep.splitting && !sweep.splitting->second_half(batch, dt, std::cref(limit), to)) sweep.converged = false;
}

class Compact final : public StepMethod {
 public:
  explicit Compact(Sweep &given) : sweep(given) {}

  void take(const Step &step, const Solution &from, Solution &to) override {
    const auto finish = [&](int batch) {
      step_batch(sweep, batch, from, step.dt, to);
      to.blending[batch] = sweep.surveyor.visit(batch, to.u[batch], true, &to.captured);
    };
    sweep.begin_step(from.survey, step.dt);
    sweep.run(
        {{&sweep.terms.tableau, step.time, step.dt}, from, to.u, step.dt, step.least_blending, std::cref(finish)});
    to.survey = sweep.surveyor.reduce(step.time + step.dt);
  }

 private:
  Sweep &sweep;
};

}  // namespace crkfr
