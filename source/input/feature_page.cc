#include "crkfr/input/feature_page.h"

#include "crkfr/input/catalogue.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

/// `example` has been read for the system.
bool is_offered(const Feature &feature, const Parameters &example, bool has_3d) {
  const std::string name = feature.name, setting = name == "no slip" ? "Equations/Viscosity" : feature.setting;
  if (name == "three dimensions" || name == "axis") return has_3d;
  if (starts_with(setting, "Equations/"))
    return std::any_of(example.resolved.begin(), example.resolved.end(),
                       [&](const Resolved &entry) { return entry.section + "/" + entry.key.name == setting; });
  return !feature.suits || feature.suits(*example.features.physics);
}

}  // namespace

std::string feature_page(const SystemEntries &entries) {
  std::map<std::string, std::vector<std::string>> lacking;
  for (const std::string &name : system_names(entries)) {
    const auto is_it = [&](const SystemEntry &entry) { return entry.name == name; };
    const Parameters example = example_parameters(entries, *std::find_if(entries.begin(), entries.end(), is_it));
    const bool has_3d = std::any_of(entries.begin(), entries.end(),
                                    [&](const SystemEntry &entry) { return is_it(entry) && entry.dim == 3; });
    for (const Feature &feature : all_features())
      if (!is_offered(feature, example, has_3d)) lacking[feature.name].push_back(name);
  }
  std::string page =
      "# Features in pairs\n\nThis page is the output of `crkfr --features`. Any two features work together, unless "
      "the second table refuses them.\n`formulas` stands for a scalar law. With an `Entropy` and a `Two-point flux` it "
      "can have the guard, and with a `Velocity` the eddies.\n\n| feature | turned on by | not for |\n|---|---|---|\n";
  for (const Feature &feature : all_features())
    page += fmt::format("| {} | {} | {} |\n", feature.name, feature.setting, fmt::join(lacking[feature.name], ", "));
  page += "\n## Refused pairs\n\n| feature | with | because |\n|---|---|---|\n";
  for (const Refusal &refusal : all_refusals())
    page += fmt::format("| {} | {} | {} |\n", refusal.first, refusal.second, refusal.reason);
  return page;
}

}  // namespace crkfr
