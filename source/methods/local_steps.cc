#include "crkfr/methods/local_steps.h"

namespace crkfr {

void Cycle::run(Sweep &sweep, int top_level) const {
  sweep.surveyor.begin_stage();
  run_step(sweep, top_level, 0);
}

/// `number` counts this level's steps in the cycle.
void Cycle::run_step(Sweep &sweep, int level, int number) const {
  const int n_steps = 1 << std::max(depth - level, 0);
  const std::array<Solution *, 2> in_turn = {whole.to, spare};
  SweepJob job = whole;
  job.share = 1. / n_steps;
  job.stages.dt = job.factor = job.weight = job.share * whole.stages.dt;
  job.stages.time += number * job.stages.dt;
  if (number > 0) job.from = in_turn[(n_steps - number) % 2];
  job.to = in_turn[(n_steps - number - 1) % 2];
  job.base = &job.from->u;
  job.ends_cycle = number + 1 == n_steps;
  job.is_second_half = number % 2 == 1;
  job.is_halved = level > 0 && level <= depth;

  sweep.begin_level(level, job);
  if (level == 0) return;
  run_step(sweep, level - 1, 2 * number);
  if (job.is_halved) run_step(sweep, level - 1, 2 * number + 1);
  sweep.end_level(level, job);
}

}  // namespace crkfr
