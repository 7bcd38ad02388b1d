// One pass over the mesh with one exchange: a whole step of cRKFR, or one stage of RKFR.
#pragma once

#include "crkfr/limiters/survey.h"
#include "crkfr/sweep/boundary_fluxes.h"
#include "crkfr/sweep/corrector.h"
#include "crkfr/sweep/halves.h"
#include "crkfr/sweep/mortars.h"
#include "crkfr/sweep/predictor.h"

namespace crkfr {

/// What the sweeps of a run have cost on this rank.
struct SweepCosts {
  long exchanges = 0, messages = 0, bytes = 0, rejected_steps = 0;
  double seconds = 0;
  /// By kind of task, in the sweeps that were timed.
  std::array<double, Task::n_kinds> sampled_seconds = {};
};

/// target = base + factor · (the rate of change)
struct Update {
  const BatchArray *base = nullptr;
  double factor = 0;
  BatchArray *target = nullptr;
};

struct SweepJob {
  Stages stages = {};
  const Solution *from = nullptr;
  /// `to->u` = base + factor · rate.
  Solution *to = nullptr;
  const BatchArray *base = nullptr;
  double factor = 0;
  /// The rate's weight in the step.
  double weight = 0;
  /// RKFR's running sum over its stages.
  Update sum = {};
  bool ends_step = true, needs_survey = true;
  double least_blending = 0;

  // With step levels.
  /// The step's share of the cycle.
  double share = 1;
  bool ends_cycle = true;
  /// Whether it is the second of two in a step of the next longer level, and whether the next shorter one takes two.
  bool is_second_half = false, is_halved = false;
};

/// Tells the kernels what a survey has found for the step after it: the cleaning speed and the penalty.
void prepare_step(const Discretisation &space, const Survey &survey);

class Sweep {
 public:
  Sweep(const Discretisation &discretisation, SweepCosts &run_costs, Terms::Purpose purpose = Terms::Purpose::step);

  /// All cells take this one step.
  void run(const SweepJob &job);
  /// The step of one level, in two parts. The steps of the next shorter level come between them.
  void begin_level(int level, const SweepJob &job);
  void end_level(int level, const SweepJob &job);
  /// The survey of what has been visited, which holds at `time`. Collective.
  Survey reduce(double time, double stop_request) { return surveyor.reduce(boundaries.frequency(time), stop_request); }
  /// Evaluates the formulas of the boundaries and the source once, so that their faults show.
  void try_formulas(const BatchArray &u, double time);

  SurfaceLoads &loads() { return boundaries.loads; }
  /// See `BoundaryFluxes::doubts`.
  std::vector<std::string> doubts(const BatchArray &u) { return boundaries.doubts(u); }

  std::vector<BoundaryPatch> patches;
  DefectLog defects;
  Surveyor surveyor;
  Terms terms;

 private:
  void perform(const std::vector<Task> &tasks, const SweepJob &job);
  void perform(const Task &task, const SweepJob &job);
  void predict(int batch, const SweepJob &job);
  void correct(int batch, const SweepJob &job);
  void pass_boundary(int patch, const SweepJob &job);
  Nodes unblended_of(int batch) { return unblended.empty() ? Nodes() : unblended[schedule.batch_slots[batch]]; }

  const Discretisation &space;
  SweepCosts &costs;
  const Schedule schedule;
  TraceStore traces;
  BatchArray unblended;
  Predictor predictor;
  Prediction prediction;
  BoundaryFluxes boundaries;
  /// For hanging faces, and for others between step levels.
  Mortars mortars, seams;
  /// One of the terms, if there are step levels.
  Halves *halves = nullptr;
  Corrector corrector;
};

}  // namespace crkfr
