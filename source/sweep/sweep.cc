#include "crkfr/sweep/sweep.h"

#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/support/stopwatch.h"

namespace crkfr {
namespace {

/// Reading the clock for each task would cost a few per cent. A prime, so as to meet all of RKFR's stages.
constexpr int timing_interval = 17;

}  // namespace

void prepare_step(const Discretisation &space, const Survey &survey) {
  space.physics.set_cleaning_speed((survey.frequency - survey.flow_frequency) / space.batches.inverse_width);
  if (DiffusionKernels *diffusion = space.kernels->diffusion()) {
    diffusion->penalty = survey.penalty;
    diffusion->stiffness = survey.stiffness;
  }
}

Sweep::Sweep(const Discretisation &discretisation, SweepCosts &run_costs, Terms::Purpose purpose)
    : patches(boundary_patches(discretisation)),
      defects(discretisation),
      surveyor(discretisation, defects),
      terms(discretisation, purpose, patches, defects),
      space(discretisation),
      costs(run_costs),
      schedule(space.faces, space.batches),
      traces(space, schedule),
      unblended(space.settings.may_blend() && terms.has_unblended_part() ? schedule.n_batch_slots : 0,
                space.element.n_nodes, space.n_variables),
      predictor(space, terms),
      boundaries(space, traces, patches),
      mortars(space, traces, space.element.n_subfaces),
      seams(space, traces, 1),
      corrector(space, traces, terms.list) {
  surveyor.source_frequencies = terms.frequencies();
  if (space.faces.n_step_levels == 1) return;
  auto term = std::make_unique<Halves>(space, traces);
  halves = term.get();
  terms.list.push_back(std::move(term));
}

void Sweep::run(const SweepJob &job) {
  surveyor.begin_stage();
  for (int level = space.faces.n_step_levels - 1; level >= 0; --level) begin_level(level, job);
  for (int level = 1; level < space.faces.n_step_levels; ++level) end_level(level, job);
}

void Sweep::begin_level(int level, const SweepJob &job) {
  predictor.begin_sweep(job.stages);
  perform(schedule.levels[level].early, job);
  ++costs.exchanges;
  costs.messages += traces.traffic(level).messages;
  costs.bytes += traces.traffic(level).bytes;
}

void Sweep::end_level(int level, const SweepJob &job) { perform(schedule.levels[level].late, job); }

void Sweep::perform(const std::vector<Task> &tasks, const SweepJob &job) {
  const Stopwatch whole;
  if (costs.exchanges % timing_interval == 0) {
    Stopwatch watch;
    for (const Task &task : tasks) {
      perform(task, job);
      costs.sampled_seconds[task.kind] += watch.lap();
    }
  } else {
    for (const Task &task : tasks) perform(task, job);
  }
  costs.seconds += whole.seconds();
}

void Sweep::try_formulas(const BatchArray &u, double time) {
  boundaries.try_formulas(time);
  terms.try_formulas(u, time);
}

void Sweep::perform(const Task &task, const SweepJob &job) {
  switch (task.kind) {
    case Task::predict: return predict(task.index, job);
    case Task::mortar:
      return (space.faces.mortars[task.index].n_subfaces > 1 ? mortars : seams).compute(task.index, job.is_second_half);
    case Task::boundary: return pass_boundary(task.index, job);
    case Task::correct: return correct(task.index, job);
    case Task::send: return traces.send(task.index);
    default: return traces.receive(task.index);
  }
}

void Sweep::pass_boundary(int patch, const SweepJob &job) {
  const double share = job.stages.dt > 0 ? job.share * job.weight / job.stages.dt : 0;
  surveyor.note_entropy_inflow(job.weight * boundaries.compute(patch, job.stages, share, job.from->u));
}

/// The rate waits for the corrector in the place of the new solution.
void Sweep::predict(int batch, const SweepJob &job) {
  const int next = std::min(batch + 1, space.batches.size() - 1);

  prediction.rate = job.to->u[batch];
  prediction.unblended = unblended_of(batch);
  for (int face = 0; face < space.faces.n_faces; ++face)
    prediction.traces[face] = traces[space.faces.trace_of(batch, face)];
  prediction.ahead = Prefetcher(job.from->u[next], job.to->u[next], space.batches.metric(next));
  predictor.predict(batch, job.from->u[batch], max(job.from->blending[batch], Simd(job.least_blending)), prediction);
  if (halves) halves->finish(batch, job.is_halved);
  surveyor.note_entropy_inflow(job.weight * prediction.entropy_inflow);
  if (!prediction.converged) surveyor.note_divergence();
}

void Sweep::correct(int batch, const SweepJob &job) {
  const Nodes rate = job.to->u[batch], u = rate;
  corrector.correct(batch, job.from->u[batch], unblended_of(batch), rate);
  if (job.sum.target) add_scaled((*job.sum.base)[batch], Simd(job.sum.factor), rate, (*job.sum.target)[batch]);
  add_scaled((*job.base)[batch], Simd(job.factor), rate, u);
  if (job.ends_step) space.physics.settle(u);
  if (job.needs_survey)
    job.to->blending[batch] =
        job.ends_cycle ? surveyor.visit(batch, u, true) : surveyor.visit_within_cycle(batch, u, job.stages.dt);
}

}  // namespace crkfr
