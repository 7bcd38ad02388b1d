#include "crkfr/stepping/sweep.h"

#include "crkfr/support/stopwatch.h"

namespace crkfr {
namespace {

/// Reading the clock for each task would cost a few per cent. A prime, so as to meet all of RKFR's stages.
constexpr int timing_interval = 17;

}  // namespace

Sweep::Sweep(const Discretisation &discretisation, SweepCosts &run_costs)
    : defects(discretisation),
      surveyor(discretisation, defects),
      predictor(discretisation, defects),
      space(discretisation),
      costs(run_costs),
      schedule(space.faces, space.batches.size()),
      traces(space, schedule),
      sources(predictor.keeps_source() ? schedule.n_batch_slots : 0, space.state_size()),
      boundaries(space, traces),
      mortars(space, traces),
      corrector(space, traces) {}

void Sweep::run(const SweepJob &job) {
  const Stopwatch whole;
  predictor.begin_sweep(job.stages);
  surveyor.begin_stage();
  boundaries.write_traces(job.stages);
  if (costs.exchanges % timing_interval == 0) {
    Stopwatch watch;
    for (const Task &task : schedule.tasks) {
      perform(task, job);
      costs.sampled_seconds[task.kind] += watch.lap();
    }
  } else {
    for (const Task &task : schedule.tasks) perform(task, job);
  }
  costs.seconds += whole.seconds();
  ++costs.exchanges;
  costs.messages += traces.n_messages();
  costs.bytes += traces.n_bytes();
}

void Sweep::try_formulas(const BatchArray &u, double time) {
  boundaries.write_traces({&forward_euler(), time, 0});
  predictor.try_forcing(u, time);
}

void Sweep::perform(const Task &task, const SweepJob &job) {
  switch (task.kind) {
    case Task::predict: return predict(task.index, job);
    case Task::mortar: return mortars.compute(task.index);
    case Task::correct: return correct(task.index, job);
    case Task::send: return traces.send();
    default: return traces.receive();
  }
}

/// The rate waits for the corrector in the place of the new solution.
void Sweep::predict(int batch, const SweepJob &job) {
  const int next = std::min(batch + 1, space.batches.size() - 1);
  const int n_lines = job.stages.tableau->n_stages() * space.element.dim * space.element.n_face_nodes;
  Prediction prediction = {job.to->u[batch], source_of(batch), traces.of_batch(batch),
                           Prefetcher(job.from->u[next], job.to->u[next], space.state_size(), n_lines)};
  predictor.predict(batch, job.from->u[batch], max(job.from->blending[batch], Simd(job.least_blending)), prediction);
  surveyor.note_entropy_inflow(job.weight * prediction.entropy_inflow);
  if (!prediction.converged) surveyor.note_divergence();
}

void Sweep::correct(int batch, const SweepJob &job) {
  Simd *rate = job.to->u[batch];
  surveyor.note_entropy_inflow(job.weight * corrector.correct(batch, job.from->u[batch], source_of(batch), rate));
  if (job.sum.target)
    add_scaled((*job.sum.base)[batch], Simd(job.sum.factor), rate, space.state_size(), (*job.sum.target)[batch]);
  Simd *u = job.to->u[batch];
  add_scaled((*job.base)[batch], Simd(job.factor), rate, space.state_size(), u);
  if (job.needs_survey) job.to->blending[batch] = surveyor.visit(batch, u, true);
}

}  // namespace crkfr
