// RKFR, the usual method of lines: one sweep for each stage.
#pragma once

#include "crkfr/methods/compact.h"

namespace crkfr {

class Rkfr final : public StepMethod {
 public:
  explicit Rkfr(Sweep &given)
      : sweep(given),
        stage({sweep.space.new_state(), SimdArray(sweep.space.batches.size(), Simd(0.)), {}}),
        sum(sweep.space.new_state()) {}

  /// Each stage of the explicit tableaux uses the rate of the one before it alone.
  void take(const Step &step, const Solution &from, Solution &to) override {
    const SchemeSettings &settings = sweep.space.settings;
    const Tableau &tableau = *settings.tableau;
    const bool has_limiters = settings.max_blending > 0 || settings.positivity;
    const BatchArray *so_far = &from.u;
    sweep.begin_step(from.survey, step.dt);
    for (int i = 0; i < tableau.n_stages(); ++i) {
      if (i > 0) std::swap(stage, to);
      const double weight = tableau.b()[i] * step.dt;
      const auto finish = [&](int batch) {
        const Nodes rate = to.u[batch], u = rate;
        if (i + 1 == tableau.n_stages()) {
          add_scaled((*so_far)[batch], Simd(weight), rate, u);
          sweep.space.physics.settle(u);
          to.blending[batch] = sweep.surveyor.visit(batch, u, true);
          return;
        }
        if (weight != 0) add_scaled((*so_far)[batch], Simd(weight), rate, sum[batch]);
        add_scaled(from.u[batch], Simd(tableau.a[i][i] * step.dt), rate, u);
        if (has_limiters) to.blending[batch] = sweep.surveyor.measure(batch, u, true).blending;
      };
      const Stages stages = {&forward_euler(), step.time + tableau.c(i) * step.dt, step.dt};
      sweep.run({stages, i == 0 ? from : stage, to.u, weight, step.least_blending, std::cref(finish)});
      if (weight != 0) so_far = &sum;
    }
    to.survey = sweep.surveyor.reduce(step.time + step.dt);
  }

 private:
  Sweep &sweep;
  Solution stage;
  /// uⁿ + Δt Σ b_j rate_j over the stages so far.
  BatchArray sum;
};

}  // namespace crkfr
