// Adapts the mesh from time to time.
#include "crkfr/observers/observer.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class Adaptation final : public Observer {
 public:
  Adaptation(Parameters &, Case &input) : settings(input.adaptation), has_cycles(input.problem.scheme.local_steps) {}

  void remember(Memory &memory) override {
    memory.keep("adapted_at", adapted_at);
    memory.keep("was_held_back", was_held_back);
  }

  void open(Run &run) override { warn_if_held_back(run); }

  /// No cycle lasts beyond the next look.
  void plan(Run &run, Horizon &horizon) override {
    const long left = settings.interval - (run.progress.short_steps - adapted_at);
    if (settings.levels > 0) horizon.max_depth = std::min(horizon.max_depth, std::ilogb(std::max(left, 1L)));
  }

  bool is_due(const Run &run) const override {
    if (settings.levels == 0 || run.seeks_steady_state() || !Observer::is_due(run)) return false;
    if (!has_cycles) return run.progress.steps % settings.interval == 0;
    // The fine cells must last through the next cycle.
    const long next_cycle = 1L << run.space().mesh.top_step_level();
    return run.progress.short_steps + next_cycle - adapted_at > settings.interval;
  }

  void look(Run &run) override {
    adapted_at = run.progress.short_steps;
    timed(run.timings.adaptation, [&] { run.timings.n_adaptations += run.solver.adapt(run.time()) ? 1 : 0; });
    warn_if_held_back(run);
  }

 private:
  void warn_if_held_back(Run &run) {
    if (run.solver.held_back && !std::exchange(was_held_back, true))
      run.console.warning(
          fmt::format("At t = {:.6g}, the limit of {} cells (Adaptation/Maximum cells) begins to hold refinement back.",
                      run.time(), settings.max_cells));
  }

  const AdaptationSettings settings;
  bool has_cycles, was_held_back = false;
  /// In steps of the shortest cells.
  long adapted_at = 0;
};

const ObserverRegistration<Adaptation> registration("adaptation", observer_rank::changing + 10);

}  // namespace
}  // namespace crkfr
