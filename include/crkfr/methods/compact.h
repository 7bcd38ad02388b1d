// cRKFR: a step is one sweep, with all stages inside the cells.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// Turns a batch's rate of change, which waits in its place, into the state at the end of a step.
inline void step_batch(const Physics &physics, ConstNodes start, double dt, Nodes rate_then_state) {
  add_scaled(start, Simd(dt), rate_then_state, rate_then_state);
  physics.settle(rate_then_state);
}

class Compact final : public StepMethod {
 public:
  explicit Compact(Sweep &given) : sweep(given) {}

  void take(const Step &step, const Solution &from, Solution &to) override {
    const auto finish = [&](int batch) {
      step_batch(sweep.space.physics, from.u[batch], step.dt, to.u[batch]);
      to.blending[batch] = sweep.surveyor.visit(batch, to.u[batch], true);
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
