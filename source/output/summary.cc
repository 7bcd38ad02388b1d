#include "crkfr/output/summary.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numeric>

namespace crkfr {
namespace {

using Phase = Timings::Phase;

/// The sweeps' time is split as in those that were timed.
std::vector<Phase> phases(const Timings &timings) {
  const auto &sampled = timings.sweeps.sampled_seconds;
  const double total = std::max(std::accumulate(sampled.begin(), sampled.end(), 0.), 1e-300),
               scale = timings.sweeps.seconds / total;
  std::vector<Phase> all = {
      {"set_up", "set-up", timings.set_up},
      {"predictor", "inner stages", scale * sampled[Task::predict]},
      {"corrector", "faces, limiters", scale * (sampled[Task::correct] + sampled[Task::boundary])},
      {"hanging_faces", "mortars", scale * sampled[Task::mortar]},
      {"exchange", "exchange", scale * (sampled[Task::send] + sampled[Task::receive])},
      {"adaptation", "adaptation", timings.adaptation}};
  double rest = timings.stepping - timings.sweeps.seconds - timings.adaptation;
  for (const Phase &phase : timings.others) rest -= all.emplace_back(phase).seconds;
  all.insert(all.end(), {{"control", "step control, history", rest}, {"output", "writing", timings.output}});
  return all;
}

}  // namespace

double Summary::ns_per_node_step() const {
  return progress.node_steps == 0 ? 0 : 1e9 * progress.core_seconds / static_cast<double>(progress.node_steps);
}

std::string Summary::to_json() const {
  nlohmann::ordered_json json = {{"status", status},
                                 {"time", progress.time},
                                 {"steps", progress.steps},
                                 {"rejected_steps", progress.rejected_steps},
                                 {"cells", cells},
                                 {"nodes", nodes},
                                 {"ranks", mpi::size()},
                                 {"simd_lanes", lanes},
                                 {"precision", by_precision("double", "single")},
                                 {"face_exchanges", progress.face_exchanges},
                                 {"node_steps", progress.node_steps},
                                 {"stepping_seconds", progress.stepping_seconds},
                                 {"ns_per_node_step", ns_per_node_step()},
                                 {"adaptations", timings.n_adaptations},
                                 {"messages_sent", timings.sweeps.messages},
                                 {"bytes_sent", timings.sweeps.bytes},
                                 {"peak_memory_bytes", peak_memory},
                                 {"final_memory_bytes", final_memory}};
  if (!message.empty()) json["message"] = message;
  for (const auto &[key, value] : entries) json[key] = nlohmann::ordered_json::parse(value);
  for (const Phase &phase : phases(timings)) json["seconds"][phase.key] = phase.seconds;
  for (std::size_t v = 0; v < errors.size(); ++v)
    json["errors"][variables[v]] = {{"l1", errors[v].l1}, {"l2", errors[v].l2}, {"linf", errors[v].linf}};
  return json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

void Summary::print(Console &console) const {
  const double total = timings.set_up + timings.stepping + timings.output;
  for (const Phase &phase : phases(timings))
    if (phase.seconds > 5e-3 * total)
      console.line(fmt::format("  {:<22}{:>12}{:>5.0f}%", phase.label, duration_text(phase.seconds),
                               100 * phase.seconds / total));
  if (!errors.empty()) console.line(fmt::format("\n  {:<10}{:>12}{:>12}{:>12}", "error of", "L1", "L2", "Linf"));
  for (std::size_t v = 0; v < errors.size(); ++v)
    console.line(
        fmt::format("  {:<10}{:>12.3e}{:>12.3e}{:>12.3e}", variables[v], errors[v].l1, errors[v].l2, errors[v].linf));
  for (const std::string &remark : remarks) console.line(remark);
}

}  // namespace crkfr
