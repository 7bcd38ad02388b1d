// Chooses the phase, and reads what it names.
#include "crkfr/mechanisms/mechanism_file.h"

#include "crkfr/support/text.h"
#include "reactions.h"
#include "species.h"

#include <fmt/format.h>

namespace crkfr {
namespace mechanisms {
namespace {

YamlValue phase_named(const std::string &wanted, const YamlValue &root) {
  const auto phases = root.find("phases");
  if (!phases || phases->items().empty())
    throw root.error("the file has no 'phases'. A mechanism needs one with 'thermo: ideal-gas'.");
  std::vector<std::string> names;
  for (const YamlValue &phase : phases->items()) {
    names.push_back(phase.at("name").text());
    if (wanted.empty() || names.back() == wanted) return phase;
  }
  throw phases->error(fmt::format("there is no phase {}. The file has {}.{}", in_quotes(wanted), listed(names),
                                  suggestion(wanted, names)));
}

void check_phase(const YamlValue &phase, const YamlValue &root) {
  if (const YamlValue thermo = phase.at("thermo"); thermo.text() != "ideal-gas") {
    std::vector<std::string> gases;
    for (const YamlValue &other : root.at("phases").items())
      if (const auto model = other.find("thermo"); model && model->is("ideal-gas"))
        gases.push_back(other.at("name").text());
    throw thermo.error(fmt::format("the phase {} has the model {}, and only 'ideal-gas' is supported.{}",
                                   in_quotes(phase.at("name").text()), in_quotes(thermo.text()),
                                   gases.empty() ? "" : " Choose the phase " + listed(gases, "or") + "."));
  }
  phase.allow_only("a phase", {"name", "thermo", "elements", "species", "kinetics", "reactions", "transport", "state",
                               "skip-undeclared-elements", "skip-undeclared-third-bodies",
                               "explicit-third-body-duplicates", "adjacent-phases"});
}

/// Cantera would leave them out in silence.
void check_for_unused_reactions(const YamlValue &phase, const YamlValue &root) {
  if (!phase.find("kinetics") && !phase.find("reactions") && root.find("reactions") &&
      root.at("phases").items().size() == 1)
    throw phase.error(
        "the file has reactions, but its only phase has no 'kinetics'. Give it 'kinetics: gas', or set "
        "Equations/Reactions = false.");
}

}  // namespace
}  // namespace mechanisms

Mechanism read_mechanism(const MechanismRequest &request) {
  mechanisms::Sections sections(request);
  const mechanisms::YamlValue phase = mechanisms::phase_named(request.phase, sections.root());
  mechanisms::check_phase(phase, sections.root());
  Mechanism mechanism;
  mechanism.phase = phase.at("name").text();
  mechanisms::read_species(phase, sections, request.with_transport, mechanism);
  if (request.with_reactions) mechanisms::check_for_unused_reactions(phase, sections.root());
  if (request.with_reactions) mechanism.reactions = mechanisms::read_reactions(phase, sections, mechanism);
  return mechanism;
}

}  // namespace crkfr
