// The console's line on how far the run has come.
#include "crkfr/observers/observer.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class ProgressLine final : public Observer {
 public:
  ProgressLine(Parameters &, Case &) {}

  /// On the root alone, so the look must not wait for other ranks.
  bool is_due(const Run &run) const override {
    return Observer::is_due(run) && !run.ending && !run.seeks_steady_state() && run.console.wants_progress();
  }

  void look(Run &run) override {
    run.account_for_time();
    const Progress &now = run.progress, &then = run.at_start;
    const double done = std::max((now.time - then.time) / (run.end_time - then.time),
                                 static_cast<double>(now.steps - then.steps) / (run.input.most_steps() - then.steps));
    const double throughput = static_cast<double>(now.node_steps - then.node_steps) / run.timings.stepping / 1e6;
    run.console.progress(fmt::format("{:3.0f}%  t = {:<8.4g} step {:<6} {:.1f}M node steps/s  {} left", 100 * done,
                                     now.time, now.steps, throughput,
                                     duration_text((run.timings.stepping + run.timings.output) * (1 - done) / done)));
  }
};

const ObserverRegistration<ProgressLine> registration("progress line", observer_rank::saving + 10);

}  // namespace
}  // namespace crkfr
