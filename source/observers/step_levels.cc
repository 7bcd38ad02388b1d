// Sorts the cells into the levels of local steps whenever that pays, and counts what they save.
#include "crkfr/levels/review.h"
#include "crkfr/methods/local_steps.h"
#include "crkfr/observers/observer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <climits>

namespace crkfr {
namespace {

/// A review comes early if the long cells hold the step back by this much more than at the last one.
constexpr double tolerated_drag = 1.15;

std::string describe_step_levels(const std::vector<long> &cells_by_level) {
  if (cells_by_level.size() == 1) return "one level for all cells";
  return fmt::format("{} cells per level, from the shortest step up", fmt::join(cells_by_level, ", "));
}

class StepLevels final : public Observer {
 public:
  StepLevels(Parameters &, Case &input)
      : scheme(input.problem.scheme), lifetime(input.adaptation.levels > 0 ? input.adaptation.interval : LONG_MAX) {
    if (scheme.local_steps)
      input.output.cell_arrays.push_back({"step_level", [](const Discretisation &space, int batch) {
                                            return Simd(1. * space.batches.step_level(batch));
                                          }});
  }

  void remember(Memory &memory) override {
    memory.keep("levels_hold_until", pacing.levels_hold_until);
    memory.keep("anticipated_pace", pacing.anticipated_pace);
    memory.keep("drag", pacing.drag);
    memory.keep("plain_node_steps", plain_node_steps);
    memory.keep("regroupings", regroupings);
  }

  void check(Run &run) override {
    if (!scheme.local_steps) pacing.levels_hold_until = 0;
    if (run.progress.frame_times.empty()) review(run);
    cells_by_level = run.space().mesh.cells_by_step_level();
    if (scheme.local_steps) run.console.line("  levels   " + describe_step_levels(cells_by_level));
    if (const std::string advice = suggestion(run); !advice.empty()) run.console.line(advice);
  }

  /// The first review belongs to the set-up.
  void open(Run &) override { seconds = 0; }

  void plan(Run &run, Horizon &horizon) override {
    review(run);
    horizon.coming_pace = pacing.anticipated_pace;
    const PaceGauge *paces = paces_of(run);
    plain_pace = paces ? paces->plain_pace(run.solution().survey) : 0;
    planned = {run.solver.n_nodes(), run.timings.n_adaptations, paces != nullptr};
  }

  void look(Run &run) override {
    const double plain_steps = std::max(1., run.last_step.dt * plain_pace / scheme.cells_per_step());
    plain_node_steps += static_cast<double>(planned.n_nodes) * plain_steps;
    if ((planned.has_levels && run.last_step.n_rejected > 0) || run.timings.n_adaptations != planned.n_adaptations)
      pacing.levels_hold_until = 0;
  }

  void conclude(Run &run, Summary &summary) override {
    const double saved = plain_node_steps > 0 ? 1 - static_cast<double>(run.progress.node_steps) / plain_node_steps : 0;
    summary.timings.others.push_back({"step_levels", "step levels", seconds});
    if (scheme.local_steps) {
      summary.entries["local_steps"] =
          fmt::format(R"({{"cells_per_level": [{}], "work_saved": {}, "short_steps": {}, "regroupings": {}}})",
                      fmt::join(cells_by_level, ", "), saved, run.progress.short_steps, regroupings);
      summary.remarks.push_back(fmt::format("Local steps saved {:.0f}% of the work. The last cycle had {}.",
                                            std::max(0., 100 * saved), describe_step_levels(cells_by_level)));
    }
    if (const std::string advice = summary.message.empty() ? suggestion(run) : ""; !advice.empty())
      summary.remarks.push_back(advice);
  }

 private:
  /// Null while all cells have one level.
  static const PaceGauge *paces_of(Run &run) {
    const auto *method = dynamic_cast<const LocalSteps *>(run.solver.stepper().control.method.get());
    return method ? &method->paces : nullptr;
  }

  bool review_is_due(Run &run) const {
    const PaceGauge *paces = paces_of(run);
    const Survey &survey = run.solution().survey;
    const double drag = paces ? paces->pace(survey) / paces->plain_pace(survey) : 1;
    const long next_cycle = 1L << run.solver.stepper().control.method->max_depth();
    return run.progress.short_steps + next_cycle > pacing.levels_hold_until || drag > tolerated_drag * pacing.drag;
  }

  void review(Run &run) {
    if (!scheme.local_steps || !review_is_due(run)) return;
    timed(seconds, [&] {
      Stepper &stepper = run.solver.stepper();
      const auto levels =
          review_levels(stepper.sweep, stepper.current, run.time(), run.progress.short_steps, lifetime, pacing);
      if (!levels) return;
      ++regroupings;
      run.solver.regroup(*levels, run.time());
    });
    cells_by_level = run.space().mesh.cells_by_step_level();
  }

  /// It is made once.
  std::string suggestion(Run &run) {
    if (scheme.local_steps || has_suggested || run.seeks_steady_state() ||
        !run.parameters.features.allow("local steps"))
      return {};
    const double saving = possible_saving(run.solver.stepper().sweep, run.solver.stepper().current, run.time());
    has_suggested = saving > 1. / 3;
    return has_suggested ? fmt::format("Time/Local steps = true would save about {:.0f}% of the work.", 100 * saving)
                         : "";
  }

  const SchemeSettings scheme;
  long lifetime;
  Pacing pacing;
  /// What one step for all would have taken, and its pace in the present step.
  double plain_node_steps = 0, plain_pace = 0;
  long regroupings = 0;
  double seconds = 0;
  /// As they were before the step, since the mesh may have adapted by the look after it.
  struct {
    long n_nodes, n_adaptations;
    bool has_levels;
  } planned = {};
  /// Of the last cycle.
  std::vector<long> cells_by_level;
  bool has_suggested = false;
};

const ObserverRegistration<StepLevels> registration("step levels", observer_rank::changing + 20);

}  // namespace
}  // namespace crkfr
