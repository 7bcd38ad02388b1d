#include "crkfr/simulation/workload.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr double many_steps = 1e7, many_frames = 1e4;
/// A step that is this much shorter than it could be is no longer a choice of accuracy.
constexpr double tiny_cfl = 1e-3, tiny_interval_in_steps = 0.1;

std::string where(const Parameters &parameters, const std::string &section, const std::string &key) {
  for (const Resolved &entry : parameters.resolved)
    if (entry.section == section && entry.key.name == key) return entry.where;
  return section + "/" + key;
}

}  // namespace

void check_workload(const Case &input, const Parameters &parameters, double time, double dt, Console &console) {
  const double span = input.end_time - time, most = input.max_steps ? static_cast<double>(*input.max_steps) : HUGE_VAL;
  const double steps = std::min(span / dt, most), interval = input.output.interval;
  const std::string estimate =
      fmt::format(": with steps of {:.3g}, the run would take about {:.2g} of them.", dt, steps);
  if (steps > many_steps && input.problem.scheme.cfl < tiny_cfl)
    throw bad_input(where(parameters, "Time", "CFL") + estimate + " The usual CFL number is 0.9.");
  if (steps > 100 * many_steps && !input.steady_tolerance) console.warning(where(parameters, "Time", "End") + estimate);

  const double frames = interval > 0 ? std::min(span / interval, most) : 0;
  const std::string frame_estimate =
      where(parameters, "Output", "Interval") + fmt::format(": the run would write about {:.6g} frames", frames);
  if (frames > many_frames && interval < tiny_interval_in_steps * dt)
    throw bad_input(frame_estimate +
                    fmt::format(", {:.3g} in the time of one step. Choose an interval above the step, which is {:.3g}.",
                                dt / interval, dt));
  if (frames > many_frames && input.output.vtu) console.warning(frame_estimate + ".");

  if (const double between = input.output.checkpoint_interval.value_or(HUGE_VAL); between < dt && steps > 100)
    console.warning(where(parameters, "Checkpoint", "Interval") +
                    fmt::format(" is shorter than a step, so each of about {:.2g} steps writes a checkpoint.", steps));
}

}  // namespace crkfr
