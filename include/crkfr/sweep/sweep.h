// One pass over the mesh with one exchange: a whole step of cRKFR, or one stage of RKFR.
#pragma once

#include "crkfr/sweep/boundary_fluxes.h"
#include "crkfr/sweep/corrector.h"
#include "crkfr/sweep/diffusion_gauge.h"
#include "crkfr/sweep/halves.h"
#include "crkfr/sweep/mortars.h"
#include "crkfr/sweep/predictor.h"
#include "crkfr/sweep/splitting.h"
#include "crkfr/sweep/subcells.h"

namespace crkfr {

/// What the sweeps of a run have cost on this rank.
struct SweepCosts {
  long exchanges = 0, messages = 0, bytes = 0;
  double seconds = 0;
  /// By kind of task, in the sweeps that were timed.
  std::array<double, Task::n_kinds> sampled_seconds = {};
};

struct SweepJob {
  Stages stages;
  const Solution &from;
  /// Where the rates of change go.
  BatchArray &rates;
  /// The time for which they count in the step.
  double weight;
  double least_blending;
  /// Gets each batch as soon as its rate is complete, while it is in cache.
  std::function<void(int batch)> finish;
};

/// The part of a sweep that belongs to the cells of one step level.
struct LevelStep {
  int level;
  /// Whether it is the second of two in a step of the next longer level, and whether the next shorter one takes two.
  bool is_second_half = false, is_halved = false;
};

/// Its functions are collective.
class Sweep {
 public:
  Sweep(Discretisation &discretisation, SweepCosts &run_costs, Terms::Purpose purpose = Terms::Purpose::step);

  /// It comes before the first survey.
  void capture_with(std::unique_ptr<Capturing> subgrid);
  /// Null without a subgrid.
  Capturing *capturing() const { return captor.get(); }

  /// Surveys a solution that no sweep has made, and leaves it as it is.
  void survey(Solution &solution, double time);

  /// Forgets the last step, and tells the kernels what the survey at the start of this one has found.
  void begin_step(const Survey &start, double dt);
  /// All cells do this one job.
  void run(const SweepJob &job);
  /// One level's job, in two parts. The steps of the next shorter level come between them.
  void begin_level(const LevelStep &step, const SweepJob &job);
  void end_level(const LevelStep &step, const SweepJob &job);

  /// The nodes that the stages of a job start from, once they have begun.
  const BatchArray &start_of(const Solution &from) const { return splitting ? splitting->halfway : from.u; }

  /// Evaluates the formulas of the boundaries and the sources once, and throws if one of them has a fault.
  void check_formulas(const BatchArray &u, double time);

  Discretisation &space;
  std::vector<BoundaryPatch> patches;
  DefectLog defects;
  Terms terms;
  Surveyor surveyor;
  const DiffusionGauge diffusion;
  const Schedule schedule;
  TraceStore traces;
  BoundaryFluxes boundaries;
  /// None without reactions, and where they are a source.
  std::optional<Splitting> splitting;
  /// Of this rank in the present step: the entropy that has come in, and whether Newton's method has converged.
  Simd entropy_inflow = Simd(0.);
  bool converged = true;
  /// The largest α of each cell in the last step, if there has been one.
  SimdArray applied_blending;
  bool has_stepped = false;

 private:
  void perform(const std::vector<Task> &tasks, const LevelStep &step, const SweepJob &job);
  using NextTask = std::vector<Task>::const_iterator;
  void perform(NextTask task, NextTask end, const LevelStep &step, const SweepJob &job);
  void look_ahead(NextTask task, NextTask end, const SweepJob &job);
  void predict(int batch, const LevelStep &step, const SweepJob &job);
  void send(int level);
  void correct(int batch, const SweepJob &job);
  Nodes unblended_of(int batch) { return unblended.empty() ? Nodes() : unblended[schedule.batch_slots[batch]]; }

  SweepCosts &costs;
  int n_cached_batches;
  Predictor predictor;
  BatchArray unblended;
  Prediction prediction;
  /// For hanging faces, and for others between step levels.
  Mortars mortars, seams;
  /// One of the terms, if there are step levels.
  Halves *halves = nullptr;
  Corrector corrector;
  Subcells subcells;
  std::unique_ptr<Capturing> captor;
};

}  // namespace crkfr
