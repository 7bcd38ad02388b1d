// Up to version 3 no cell is captured. Versions 1 and 2 have a fixed place in the header for what each observer now
// keeps under its own name.
#include "checkpoint_format.h"

namespace crkfr {

void checkpoint_format::migrate(nlohmann::json &header, std::uint32_t version) {
  using nlohmann::json;
  if (version == newest_version) return;
  header["captured"] = 0;
  if (version == 3) {
    header.at("extras")["load"] = false;
    return;
  }
  json &progress = header.at("progress"), pacing = header.value("pacing", json::object());
  // A checkpoint from before local steps has counted none of this.
  if (pacing.value("short_steps", 0.) == 0) {
    pacing["short_steps"] = progress.at("steps");
    pacing["plain_node_steps"] = progress.at("node_steps");
  }
  progress["short_steps"] = pacing["short_steps"];

  const json old_extras = version > 1 ? header.at("extras") : json::object();
  const auto formulas = old_extras.value("averages", std::vector<std::string>());
  RecordExtras extras = {old_extras.value("step_level", false), old_extras.value("points", false), false, {}};
  if (!formulas.empty()) extras.carried["averages"] = 2 * static_cast<int>(formulas.size());
  header["extras"] = extras;

  json averages = header.value("averaged", json::object());
  averages["formulas"] = formulas;
  header["observers"] = {{"averages", averages},
                         {"step levels", pacing},
                         {"adaptation",
                          {{"adapted_at", pacing.value("adapted_at", 0.)},
                           {"was_held_back", progress.at("refinement_was_held_back").get<bool>() ? 1 : 0}}},
                         {"history", {{"least_theta", progress.at("least_theta")}}},
                         {"steadiness", {{"largest_residual", header.value("largest_residual", 0.)}}},
                         {"samples", {{"last_row_time", header.value("last_history_time", -1.)}}}};
}

}  // namespace crkfr
