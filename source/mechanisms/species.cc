#include "species.h"

#include "crkfr/support/text.h"
#include "elements.h"

#include <fmt/format.h>

#include <set>

namespace crkfr::mechanisms {
namespace {

/// The entries of the species that a phase takes.
class SpeciesSelection {
 public:
  SpeciesSelection(const YamlValue &phase, Sections &sections, const Elements &phase_elements)
      : elements(phase_elements) {
    const auto list = phase.find("species");
    if (!list) {
      take_all(sections.named("species", phase), phase);
    } else if (!list->is_list() || list->items().empty() || !list->items()[0].is_map()) {
      take(sections.named("species", *list), *list);
    } else {
      for (const YamlValue &item : list->items()) {
        const auto [section, selection] = section_and_selection(item);
        take(sections.named(section.text(), item), selection);
      }
    }
    if (entries.empty()) throw phase.error("the phase has no species.");
  }

  std::vector<std::pair<YamlValue, Units>> entries;

 private:
  void take(const ListWithUnits &section, const YamlValue &selection) {
    if (selection.is("all")) return take_all(section, selection);
    std::multimap<std::string, YamlValue> by_name;
    for (const YamlValue &entry : section.items) by_name.emplace(entry.at("name").text(), entry);
    for (const YamlValue &name : selection.items()) {
      const auto [first, end] = by_name.equal_range(name.text());
      if (first == end) throw undefined(name, section);
      if (names.count(name.text())) throw name.error("the species " + in_quotes(name.text()) + " is listed twice.");
      for (auto found = first; found != end; ++found) add(found->second, section.units, selection);
    }
  }

  void take_all(const ListWithUnits &section, const YamlValue &where) {
    for (const YamlValue &entry : section.items) add(entry, section.units, where);
  }

  void add(const YamlValue &entry, const Units &units, const YamlValue &where) {
    if (elements.leaves_out(entry)) return;
    const std::string &name = entry.at("name").text();
    if (trimmed(name).empty()) throw entry.error("the species has no name.");
    if (!names.insert(name).second) throw entry.error("the species " + in_quotes(name) + " is defined twice.");
    if (entries.size() == max_mechanism_species)
      throw where.error(
          fmt::format("the phase has more than {} species. A smaller phase or a reduced mechanism is needed.",
                      max_mechanism_species));
    entries.emplace_back(entry, units);
  }

  static Failure undefined(const YamlValue &name, const ListWithUnits &section) {
    std::vector<std::string> defined;
    defined.reserve(section.items.size());
    for (const YamlValue &entry : section.items) defined.push_back(entry.at("name").text());
    return name.error("the species " + in_quotes(name.text()) + " is not defined." + suggestion(name.text(), defined));
  }

  const Elements &elements;
  std::set<std::string> names;
};

/// Only the electrons of the composition count, so a charge that says otherwise would be lost.
void check_charge(const YamlValue &entry) {
  const auto charge = entry.find("charge"), electrons = entry.at("composition").find("E");
  if (charge && charge->number() != (electrons ? -electrons->number() : 0))
    throw charge->error("give the charge as a number of the element E in the 'composition'.");
}

}  // namespace

void read_species(const YamlValue &phase, Sections &sections, bool with_transport, Mechanism &mechanism) {
  Elements elements(phase, sections);
  const SpeciesSelection selection(phase, sections, elements);
  for (const auto &[entry, units] : selection.entries) {
    entry.allow_any();
    Species &species = mechanism.species.emplace_back();
    species.name = entry.at("name").text();
    elements.compose(entry.at("composition"), species);
    check_charge(entry);
    read_thermo(entry.at("thermo"), units.within(entry), species);
    if (with_transport) species.molecule = read_molecule(entry);
  }
  elements.list_in(mechanism);
}

}  // namespace crkfr::mechanisms
