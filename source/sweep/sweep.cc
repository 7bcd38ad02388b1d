#include "crkfr/sweep/sweep.h"

#include "crkfr/support/stopwatch.h"

namespace crkfr {
namespace {

/// Reading the clock for each task would cost a few per cent. A prime, so as to meet all of RKFR's stages.
constexpr int timing_interval = 17;

/// Of a core's second cache, about so much is left for traces.
constexpr std::size_t cache_bytes = 400'000;

/// The entropy guard asks for more blending because it needs dissipation.
Subcells::Job subcell_job(const SweepJob &job, const BatchArray &start) {
  return {start, job.rates, job.stages.tableau->n_stages() > 1 ? job.stages.dt : 0, job.least_blending > 0, job.finish};
}

}  // namespace

Sweep::Sweep(Discretisation &discretisation, SweepCosts &run_costs, Terms::Purpose purpose)
    : space(discretisation),
      patches(boundary_patches(space)),
      defects(space),
      terms(space, purpose, patches),
      surveyor(terms, defects),
      diffusion(space, surveyor),
      schedule(space.faces, space.batches),
      traces(space, schedule),
      boundaries(space, traces, patches),
      costs(run_costs),
      n_cached_batches(static_cast<int>(cache_bytes / (sizeof(Simd) * space.element.n_faces * space.layout.size()))),
      predictor(terms, defects),
      unblended(space.kernels.subcells && predictor.has_unblended_part() ? schedule.n_batch_slots : 0,
                space.element.n_nodes, space.n_variables),
      mortars(space, traces, terms.on_mortars, space.element.n_subfaces),
      seams(space, traces, terms.on_mortars, 1),
      corrector(space, traces, terms.list),
      subcells(space) {
  if (space.physics.reactions && purpose == Terms::Purpose::step && space.settings.method != Method::steady)
    surveyor.further_loads = &splitting.emplace(space).loads;
  if (schedule.levels.size() == 1) return;
  auto term = std::make_unique<Halves>(space, traces);
  halves = term.get();
  terms.add(std::move(term));
}

void Sweep::capture_with(std::unique_ptr<Capturing> subgrid) {
  captor = std::move(subgrid);
  surveyor.capturing = boundaries.capturing = mortars.capturing = seams.capturing = corrector.capturing = captor.get();
}

void Sweep::survey(Solution &solution, double time) {
  surveyor.begin();
  solution.blending.resize(space.batches.size());
  for (int batch = 0; batch < space.batches.size(); ++batch)
    solution.blending[batch] = surveyor.visit(batch, solution.u[batch], false, &solution.captured);
  solution.survey = surveyor.reduce(time);
}

void Sweep::begin_step(const Survey &start, double dt) {
  space.set_step_constants({(start.frequency - start.flow_frequency) / space.batches.inverse_width,
                            diffusion.penalty(start), diffusion.stiffness(start)});
  for (const std::unique_ptr<Source> &source : terms.sources) source->begin_step(start, dt);
  surveyor.begin();
  boundaries.loads.begin_step(dt);
  entropy_inflow = Simd(0.);
  converged = true;
  applied_blending.assign(space.batches.size(), Simd(0.));
  has_stepped = true;
}

void Sweep::run(const SweepJob &job) {
  const int n_levels = static_cast<int>(schedule.levels.size());
  for (int level = n_levels - 1; level >= 0; --level) begin_level({level}, job);
  for (int level = 1; level < n_levels; ++level) end_level({level}, job);
}

void Sweep::begin_level(const LevelStep &step, const SweepJob &job) {
  predictor.begin_sweep(job.stages);
  perform(schedule.levels[step.level].early, step, job);
  ++costs.exchanges;
}

void Sweep::end_level(const LevelStep &step, const SweepJob &job) {
  perform(schedule.levels[step.level].late, step, job);
}

void Sweep::perform(const std::vector<Task> &tasks, const LevelStep &step, const SweepJob &job) {
  const Stopwatch whole;
  const auto finish = [&](int batch) {
    for (const auto &term : terms.list) term->finish(batch, start_of(job.from)[batch], job.stages.dt, job.rates[batch]);
    job.finish(batch);
  };
  const SweepJob with_terms = {job.stages, job.from, job.rates, job.weight, job.least_blending, std::cref(finish)};
  if (captor) captor->begin_tasks(job.stages, job.from);
  const bool is_timed = costs.exchanges % timing_interval == 0;
  Stopwatch watch = whole;
  for (auto task = tasks.begin(); task != tasks.end(); ++task) {
    perform(task, tasks.end(), step, with_terms);
    if (is_timed) costs.sampled_seconds[task->kind] += watch.lap();
  }
  subcells.flush(subcell_job(with_terms, start_of(job.from)));
  costs.seconds += whole.seconds();
}

void Sweep::perform(NextTask task, NextTask end, const LevelStep &step, const SweepJob &job) {
  const int i = task->index;
  switch (task->kind) {
    case Task::predict: look_ahead(task, end, job); return predict(i, step, job);
    case Task::mortar: return (space.faces.mortars[i].n_subfaces > 1 ? mortars : seams).compute(i, step.is_second_half);
    case Task::boundary:
      entropy_inflow += job.weight * boundaries.compute(i, job.stages, job.weight, start_of(job.from));
      return;
    case Task::correct: return correct(i, job);
    case Task::send: return send(i);
    default: return traces.receive(i);
  }
}

void Sweep::send(int level) {
  const TraceStore::Traffic traffic = traces.send(level);
  costs.messages += traffic.messages;
  costs.bytes += traffic.bytes;
}

/// Up to the next prediction. A batch that is corrected soon after its own is still in the cache.
void Sweep::look_ahead(NextTask task, NextTask end, const SweepJob &job) {
  const int present = task->index;
  Prefetcher &ahead = prediction.ahead;
  ahead.clear();
  const auto add_cells = [&](int batch) {
    if (space.batches.curved && !space.batches.is_affine(batch))
      ahead.add(space.batches.metric(batch));
    else
      fetch_now(space.batches.metric(batch).data(), space.batches.metric(batch).width());
    ahead.add(job.rates[batch]);
    ahead.add(job.from.u[batch]);
  };
  while (++task != end && task->kind != Task::predict) {
    if (task->kind != Task::correct) continue;
    const int batch = task->index;
    if (std::abs(batch - present) > n_cached_batches) add_cells(batch);
    fetch_now(&space.faces.face(batch, 0), space.faces.n_faces);
    fetch_now(&space.batches.presence(batch));
    fetch_now(&applied_blending[batch]);
  }
  if (task != end) {
    add_cells(task->index);
    fetch_now(&job.from.blending[task->index]);
    for (const auto &term : terms.list) term->look_ahead(task->index, ahead);
  }
  ahead.divide(job.stages.tableau->n_stages() * space.element.dim * space.element.n_face_nodes);
}

void Sweep::predict(int batch, const LevelStep &step, const SweepJob &job) {
  prediction.rate = job.rates[batch];
  prediction.unblended = unblended_of(batch);
  for (int face = 0; face < space.faces.n_faces; ++face)
    prediction.traces[face] = traces[space.faces.trace_of(batch, face)];
  const Simd &blending = job.from.blending[batch];
  if (splitting && !splitting->first_half(batch, job.from, job.stages.dt)) converged = false;
  predictor.predict(batch, start_of(job.from)[batch],
                    captor ? shows_subcells * blending : max(blending, Simd(job.least_blending)), prediction);
  if (captor) captor->show(batch, prediction.traces, step.is_halved);
  if (halves) halves->split_traces(batch, step.is_halved);
  entropy_inflow += job.weight * prediction.entropy_inflow;
  converged = converged && prediction.converged;
}

void Sweep::correct(int batch, const SweepJob &job) {
  const Simd blending = corrector.correct(batch, start_of(job.from)[batch], unblended_of(batch), job.rates[batch]);
  applied_blending[batch] = max(applied_blending[batch], blending);
  subcells.add(batch, blending, corrector.troubled(), subcell_job(job, start_of(job.from)));
}

void Sweep::check_formulas(const BatchArray &u, double time) {
  boundaries.try_formulas(time);
  for (const std::unique_ptr<Source> &source : terms.sources) source->try_on(u, time);
  if (const std::string fault = mpi::first_nonempty(space.problem.fault()); !fault.empty()) throw bad_input(fault);
}

}  // namespace crkfr
