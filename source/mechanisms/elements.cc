#include "elements.h"

#include "crkfr/support/text.h"

#include <algorithm>
#include <cmath>

namespace crkfr::mechanisms {
namespace {

/// IUPAC's standard atomic weights (Commission on Isotopic Abundances and Atomic Weights, 2018), abridged where the
/// standard is an interval. Elements with no stable isotope have none. D and Tr are hydrogen's isotopes, and E is the
/// electron (CODATA 2018).
const std::map<std::string, double> &standard_atomic_weights() {
  static const std::map<std::string, double> weights = {
      {"H", 1.008},        {"He", 4.002602},    {"Li", 6.94},
      {"Be", 9.0121831},   {"B", 10.81},        {"C", 12.011},
      {"N", 14.007},       {"O", 15.999},       {"F", 18.998403163},
      {"Ne", 20.1797},     {"Na", 22.98976928}, {"Mg", 24.305},
      {"Al", 26.9815384},  {"Si", 28.085},      {"P", 30.973761998},
      {"S", 32.06},        {"Cl", 35.45},       {"Ar", 39.95},
      {"K", 39.0983},      {"Ca", 40.078},      {"Sc", 44.955908},
      {"Ti", 47.867},      {"V", 50.9415},      {"Cr", 51.9961},
      {"Mn", 54.938043},   {"Fe", 55.845},      {"Co", 58.933194},
      {"Ni", 58.6934},     {"Cu", 63.546},      {"Zn", 65.38},
      {"Ga", 69.723},      {"Ge", 72.63},       {"As", 74.921595},
      {"Se", 78.971},      {"Br", 79.904},      {"Kr", 83.798},
      {"Rb", 85.4678},     {"Sr", 87.62},       {"Y", 88.90584},
      {"Zr", 91.224},      {"Nb", 92.90637},    {"Mo", 95.95},
      {"Ru", 101.07},      {"Rh", 102.90549},   {"Pd", 106.42},
      {"Ag", 107.8682},    {"Cd", 112.414},     {"In", 114.818},
      {"Sn", 118.71},      {"Sb", 121.76},      {"Te", 127.6},
      {"I", 126.90447},    {"Xe", 131.293},     {"Cs", 132.90545196},
      {"Ba", 137.327},     {"La", 138.90547},   {"Ce", 140.116},
      {"Pr", 140.90766},   {"Nd", 144.242},     {"Sm", 150.36},
      {"Eu", 151.964},     {"Gd", 157.25},      {"Tb", 158.925354},
      {"Dy", 162.5},       {"Ho", 164.930328},  {"Er", 167.259},
      {"Tm", 168.934218},  {"Yb", 173.045},     {"Lu", 174.9668},
      {"Hf", 178.49},      {"Ta", 180.94788},   {"W", 183.84},
      {"Re", 186.207},     {"Os", 190.23},      {"Ir", 192.217},
      {"Pt", 195.084},     {"Au", 196.96657},   {"Hg", 200.592},
      {"Tl", 204.38},      {"Pb", 207.2},       {"Bi", 208.9804},
      {"Th", 232.0377},    {"Pa", 231.03588},   {"U", 238.02891},
      {"D", 2.0141017781}, {"Tr", 3.016049282}, {"E", 0.0005485799088728283}};
  return weights;
}

double standard_atomic_weight(const YamlValue &symbol) {
  const auto &weights = standard_atomic_weights();
  if (const auto found = weights.find(symbol.text()); found != weights.end()) return found->second;
  std::string advice = "Give its 'symbol' and 'atomic-weight' in a section 'elements', and list it in the phase.";
  for (const auto &known : weights)
    if (folded(known.first) == folded(symbol.text())) advice = "Did you mean " + in_quotes(known.first) + "?";
  throw symbol.error("the element " + in_quotes(symbol.text()) + " is not known. " + advice);
}

using OwnElements = std::map<std::string, YamlValue>;

OwnElements own_elements(const ListWithUnits &section) {
  OwnElements result;
  for (const YamlValue &item : section.items)
    if (const std::string &symbol = item.at("symbol").text(); !result.emplace(symbol, item).second)
      throw item.error("the element " + in_quotes(symbol) + " is defined twice.");
  return result;
}

double atomic_weight(const YamlValue &symbol, const OwnElements &own, bool may_be_standard) {
  const auto found = own.find(symbol.text());
  if (found == own.end() && may_be_standard) return standard_atomic_weight(symbol);
  if (found == own.end()) throw symbol.error("the element " + in_quotes(symbol.text()) + " is not in that section.");
  found->second.allow_any();
  const YamlValue weight = found->second.at("atomic-weight");
  if (weight.number() <= 0) throw weight.error("an atomic weight must be positive.");
  return weight.number();
}

}  // namespace

Elements::Elements(const YamlValue &phase, Sections &sections) {
  const auto list = phase.find("elements");
  if (!list) return;
  are_declared = true;
  skips_others = phase.flag("skip-undeclared-elements");
  const OwnElements local =
      sections.root().find("elements") ? own_elements(sections.named("elements", phase)) : OwnElements();
  for (const YamlValue &item : list->items()) {
    if (!item.is_map()) {
      add(item, atomic_weight(item, local, true));
      continue;
    }
    const auto [section, symbols] = section_and_selection(item);
    const OwnElements own = section.is("default") ? OwnElements() : own_elements(sections.named(section.text(), item));
    for (const YamlValue &symbol : symbols.items()) add(symbol, atomic_weight(symbol, own, section.is("default")));
  }
}

void Elements::add(const YamlValue &symbol, double weight) {
  constexpr std::size_t most = 200;
  if (weights.size() == most) throw symbol.error("the phase has too many elements.");
  if (places.emplace(symbol.text(), weights.size()).second) weights.emplace_back(symbol.text(), weight);
}

bool Elements::leaves_out(const YamlValue &species) const {
  if (!skips_others) return false;
  const auto atoms = species.at("composition").entries();
  return std::any_of(atoms.begin(), atoms.end(), [&](const auto &atom) { return !places.count(atom.first.text()); });
}

void Elements::compose(const YamlValue &composition, Species &species) {
  species.molar_mass = 0;
  for (const auto &[symbol, count] : composition.entries()) {
    if (!places.count(symbol.text())) {
      if (are_declared)
        throw symbol.error("the element " + in_quotes(symbol.text()) + " of " + in_quotes(species.name) +
                           " is not among the phase's 'elements'.");
      add(symbol, standard_atomic_weight(symbol));
    }
    if (count.number() < 0 && !symbol.is("E")) throw count.error("only the number of electrons can be negative.");
    const std::size_t place = places.at(symbol.text());
    species.atoms.resize(weights.size());
    species.atoms[place] = count.number();
    species.molar_mass += count.number() * weights[place].second;
  }
  if (!(species.molar_mass > 0 && std::isnormal(species.molar_mass)))
    throw composition.error("the molar mass of " + in_quotes(species.name) + " must be positive and finite.");
}

void Elements::list_in(Mechanism &mechanism) const {
  std::vector<Species> &all = mechanism.species;
  for (Species &species : all) species.atoms.resize(weights.size());
  for (const auto &element : weights) {
    const std::size_t place = mechanism.elements.size();
    if (std::any_of(all.begin(), all.end(), [&](const Species &species) { return species.atoms[place] != 0; }))
      mechanism.elements.push_back(element);
    else
      for (Species &species : all) species.atoms.erase(species.atoms.begin() + place);
  }
}

}  // namespace crkfr::mechanisms
