// Reads the entry of one reaction.
#include "crkfr/support/text.h"
#include "equation.h"
#include "reactions.h"

#include <fmt/format.h>

namespace crkfr::mechanisms {
namespace {

Reaction::Kind kind_of(const YamlValue &entry, const ReactionEquation &equation) {
  const auto given = entry.find("type");
  std::string type = "elementary";
  if (given && given->is("three-body-Arrhenius"))
    type = "three-body";
  else if (given && !given->is("Arrhenius"))
    type = given->choice("reaction type", {"elementary", "three-body", "falloff", "pressure-dependent-Arrhenius"});

  if (equation.has_falloff != (type == "falloff"))
    throw entry.error("'type: falloff' and a third body in parentheses, such as ' (+M)', go together.");
  if (type == "falloff") return Reaction::falloff;
  if (type == "pressure-dependent-Arrhenius") {
    if (equation.third_body == "M") throw entry.error("a pressure-dependent-Arrhenius reaction cannot have an M.");
    return Reaction::by_pressure;
  }
  if (type == "three-body" && equation.third_body.empty())
    throw entry.error("a three-body reaction needs M, or one species as the third body, on both sides.");
  return equation.third_body.empty() ? Reaction::elementary : Reaction::three_body;
}

void check_reaction_keys(const YamlValue &entry, Reaction::Kind kind) {
  std::vector<std::string> keys = {"equation",           "type",      "duplicate", "orders", "negative-orders",
                                   "nonreactant-orders", "negative-A"};
  if (kind == Reaction::falloff)
    keys.insert(keys.end(), {"high-P-rate-constant", "low-P-rate-constant", "Troe"});
  else
    keys.emplace_back(kind == Reaction::by_pressure ? "rate-constants" : "rate-constant");
  if (kind == Reaction::three_body || kind == Reaction::falloff)
    keys.insert(keys.end(), {"efficiencies", "default-efficiency"});
  constexpr std::array names = {"an elementary", "a three-body", "a falloff", "a pressure-dependent-Arrhenius"};
  entry.allow_only(fmt::format("{} reaction", names[kind]), keys);
}

/// False if the phase skips the reaction.
bool place_terms(const ReactionEquation::Side &side, const YamlValue &where, const PhaseSpecies &species,
                 BySpecies &counts) {
  for (const auto &[name, count] : side) {
    const std::optional<int> place = species.find(name);
    if (!place && species.skips_reactions) return false;
    const bool lacks_spaces = name.find('+') < name.size() - 1 || (name[0] >= '0' && name[0] <= '9');
    if (!place)
      throw species.unknown(name, where, lacks_spaces ? " Write terms with spaces, as in '2 H + O (+M)'." : "");
    counts[*place] += count;
  }
  return true;
}

/// False if the phase skips the reaction.
bool read_orders(const YamlValue &entry, const PhaseSpecies &species, Reaction &reaction) {
  reaction.orders = reaction.reactants;
  const auto orders = entry.find("orders");
  if (!orders) return true;
  for (const auto &[name, order] : orders->entries()) {
    const std::optional<int> place = species.find(name.text());
    if (!place && species.skips_reactions) return false;
    if (!place) throw species.unknown(name.text(), name);
    if (reaction.is_reversible) throw name.error("only a reaction with '=>' can have 'orders'.");
    if (order.number() < 0 && !entry.flag("negative-orders"))
      throw order.error("a negative order needs 'negative-orders: true'.");
    if (!reaction.reactants.count(*place) && !entry.flag("nonreactant-orders"))
      throw name.error(in_quotes(name.text()) + " is no reactant, so its order needs 'nonreactant-orders: true'.");
    reaction.orders[*place] = order.number();
  }
  return true;
}

double efficiency_of(const YamlValue &given) {
  if (given.number() < 0) throw given.error("an efficiency must not be negative.");
  return given.number();
}

void read_efficiencies(const PhaseSpecies &species, ListedReaction &listed) {
  Reaction &reaction = listed.reaction;
  const auto usual = listed.entry.find("default-efficiency"), efficiencies = listed.entry.find("efficiencies");
  reaction.usual_efficiency = usual ? efficiency_of(*usual) : listed.collider ? 0 : 1;
  if (efficiencies)
    for (const auto &[name, efficiency] : efficiencies->entries()) {
      const std::optional<int> place = species.find(name.text());
      if (!place && !species.skips_third_bodies)
        throw species.unknown(name.text(), name, " Give the phase 'skip-undeclared-third-bodies: true' to ignore it.");
      if (place && !reaction.efficiencies.emplace(*place, efficiency_of(efficiency)).second)
        throw name.error("the efficiency of " + in_quotes(name.text()) + " is repeated.");
    }
  if (!listed.collider) return;
  reaction.efficiencies.emplace(*listed.collider, 1);
  if (reaction.usual_efficiency != 0 || reaction.efficiencies.size() > 1)
    throw listed.entry.error("the equation names its third body, so no other species can have an efficiency.");
}

}  // namespace

PhaseSpecies::PhaseSpecies(const std::vector<Species> &species) {
  for (const Species &one : species) {
    places.emplace(one.name, names.size());
    folded_places.emplace(folded(one.name), names.size());
    names.push_back(one.name);
  }
}

std::optional<int> PhaseSpecies::find(const std::string &name) const {
  if (const auto found = places.find(name); found != places.end()) return found->second;
  // Cantera lets the case differ where that leaves no doubt.
  const std::string lower = folded(name);
  return folded_places.count(lower) == 1 ? std::optional(folded_places.find(lower)->second) : std::nullopt;
}

Failure PhaseSpecies::unknown(const std::string &name, const YamlValue &where, const std::string &advice) const {
  if (name == "M") return where.error("M must stand once on each side, in a reaction that is not 'elementary'.");
  return where.error("the phase has no species " + in_quotes(name) + "." + suggestion(name, names) + advice);
}

std::optional<ListedReaction> read_reaction(const YamlValue &entry, const Units &outer, const PhaseSpecies &species) {
  const ReactionEquation equation = read_equation(entry);
  const YamlValue text = entry.at("equation");
  ListedReaction listed = {entry, {}, {}, !equation.third_body.empty()};
  Reaction &reaction = listed.reaction;
  reaction.is_reversible = equation.is_reversible;
  if (!place_terms(equation.reactants, text, species, reaction.reactants) ||
      !place_terms(equation.products, text, species, reaction.products) || !read_orders(entry, species, reaction))
    return std::nullopt;
  if (listed.has_third_body && equation.third_body != "M") {
    listed.collider = species.find(equation.third_body);
    if (!listed.collider && (species.skips_reactions || species.skips_third_bodies)) return std::nullopt;
    if (!listed.collider) throw species.unknown(equation.third_body, text);
  }

  reaction.kind = kind_of(entry, equation);
  check_reaction_keys(entry, reaction.kind);
  read_efficiencies(species, listed);
  double order = listed.has_third_body && !equation.has_falloff ? 1 : 0;
  for (const auto &term : reaction.orders) order += term.second;
  read_rates(entry, outer.within(entry), order, reaction);
  return listed;
}

}  // namespace crkfr::mechanisms
