// Says when a frame is due, and when a row of the history. Other observers write them.
#include "crkfr/observers/observer.h"
#include "crkfr/support/event_times.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr double max_frames = 1e6, many_frames = 1e4;
/// Frames that are closer than this are a slip, and no choice of accuracy.
constexpr double tiny_interval_in_steps = 0.1;

class Clock final : public Observer {
 public:
  Clock(Parameters &parameters, Case &input) {
    Section section(parameters, "Output");
    interval = section.number({"Interval", "0",
                               "The simulated time between frames. With 0, only the first and the last are written.",
                               Range::at_least(0)});
    where = section.latest().where;
    const bool has_iterations = input.problem.scheme.method == Method::steady;
    if (has_iterations) interval = 0;
    if (interval > 0 && !input.max_steps && input.end_time / interval > max_frames)
      throw section.error(fmt::format("that makes {:.3g} frames, which is more than the limit of a million.",
                                      input.end_time / interval));
    row_interval = section.integer({"History interval", "10",
                                    "The steps between rows of history.csv. With Time/Steady, each iteration has one.",
                                    Range::at_least(1)});
    if (has_iterations) row_interval = 1;
  }

  void check(Run &run) override {
    const double dt = run.solver.stepper().shortest_step().dt;
    const double frames = interval > 0 ? std::min((run.end_time - run.time()) / interval, run.input.most_steps()) : 0;
    const std::string estimate = where + fmt::format(": the run would write about {:.6g} frames", frames);
    if (frames > many_frames && interval < tiny_interval_in_steps * dt)
      throw bad_input(
          estimate +
          fmt::format(", {:.3g} in the time of one step. Choose an interval above the step, which is {:.3g}.",
                      dt / interval, dt));
    if (frames > many_frames && run.input.output.vtu) run.console.warning(estimate + ".");
  }

  /// The last frame is that of the end, even if a multiple of the interval falls a few roundings short of it.
  void plan(Run &run, Horizon &horizon) override {
    next_frame = interval > 0 ? next_multiple(interval, run.time()) : HUGE_VAL;
    if (next_frame > run.end_time * (1 - 1e-13)) next_frame = HUGE_VAL;
    horizon.land_at(next_frame);
  }

  bool is_due(const Run &) const override { return true; }

  void look(Run &run) override {
    Occasion &occasion = run.occasion;
    Progress &progress = run.progress;
    const bool has_stepped = occasion.moment == Occasion::after_step;
    const bool wants_frame = progress.frame_times.empty() || occasion.moment == Occasion::last ||
                             (has_stepped && has_reached(run.time(), next_frame));
    occasion.is_frame = wants_frame && (progress.frame_times.empty() || progress.frame_times.back() != run.time());
    occasion.is_regular_row = has_stepped && progress.steps % row_interval == 0;
    occasion.is_row = (wants_frame || occasion.is_regular_row) && progress.last_history_step != progress.steps;
    if (occasion.is_frame) progress.frame_times.push_back(run.time());
    if (occasion.is_row) progress.last_history_step = progress.steps;
  }

 private:
  double interval, next_frame = HUGE_VAL;
  long row_interval;
  std::string where;
};

const ObserverRegistration<Clock> registration("clock", observer_rank::clock);

}  // namespace
}  // namespace crkfr
