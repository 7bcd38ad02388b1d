// Writes checkpoints: at intervals, at the end, and when a signal or the wall time stops the run.
#include "crkfr/observers/observer.h"
#include "crkfr/support/event_times.h"
#include "crkfr/support/machine.h"

#include <fmt/format.h>

#include <cstring>

namespace crkfr {
namespace {

/// A request to stop is the number of a signal, or this.
constexpr double out_of_wall_time = 1000;

/// A run that was stopped has written its checkpoint, and one that has failed keeps its last good one.
bool is_worth_keeping(const Ending &ending) {
  return !ending.failure || ending.status == "unstable" || ending.status == "not steady";
}

class Checkpoints final : public Observer {
 public:
  Checkpoints(Parameters &parameters, Case &) {
    Section section(parameters, "Checkpoint");
    interval = section.optional_number(
        {"Interval", "none", "The simulated time between checkpoints. If it is set, one is also written at the end.",
         Range::above(0)});
    wall_time = section.optional_number({"Wall time", "none",
                                         "After this many seconds, the run writes a checkpoint and exits with 5.",
                                         Range::above(0)});
  }

  void check(Run &run) override {
    const double dt = run.solver.stepper().shortest_step().dt;
    const double steps = std::min((run.end_time - run.time()) / dt, run.input.most_steps());
    if (interval.value_or(HUGE_VAL) < dt && steps > 100 && !run.seeks_steady_state())
      run.console.warning(
          run.parameters.at("Checkpoint", "Interval").where +
          fmt::format(" is shorter than a step, so each of about {:.2g} steps writes a checkpoint.", steps));
  }

  /// Steps are not shortened for checkpoints, so that they do not change the result.
  void plan(Run &, Horizon &horizon) override {
    const bool is_late = wall_time && seconds_since_start() > *wall_time;
    horizon.request = std::max(horizon.request, is_late ? out_of_wall_time : stop_signal());
  }

  bool is_due(const Run &run) const override {
    // An older checkpoint must not stay the newest, or resuming would go back to it.
    if (run.occasion.moment == Occasion::last)
      return is_worth_keeping(*run.ending) && (interval || run.folder->holds_checkpoint());
    if (run.ending || !Observer::is_due(run)) return false;
    return run.last_step.request > 0 ||
           (interval && has_reached(run.time(), next_multiple(*interval, run.last_step.time)));
  }

  /// A stopped run's last frame comes after its checkpoint, so that resuming drops that frame and the results are
  /// those of an unbroken run.
  void look(Run &run) override {
    save(run);
    if (run.ending || run.last_step.request == 0) return;
    const std::string cause = run.last_step.request == out_of_wall_time
                                  ? "the wall-time limit"
                                  : fmt::format("the signal '{}'", strsignal(static_cast<int>(run.last_step.request)));
    run.ending = {"stopped",
                  Failure(ExitCode::stopped,
                          fmt::format("Stopped by {} at t = {:.8g}. A checkpoint is written: continue with --resume.",
                                      cause, run.time()))};
  }

 private:
  static void save(Run &run) {
    run.account_for_time();
    for (const auto &[name, observer] : run.input.observers) {
      Memory &memory = run.progress.memories[name];
      memory.is_saving = true;
      observer->remember(memory);
    }
    run.write([&] {
      for (Table &table : run.tables) table.flush_to_disk();
      write_checkpoint(*run.folder, run.fixed_parameters(), run.progress, run.space(), run.solution(),
                       run.solver.carried);
    });
  }

  std::optional<double> interval, wall_time;
};

const ObserverRegistration<Checkpoints> registration("checkpoints", observer_rank::saving);

}  // namespace
}  // namespace crkfr
