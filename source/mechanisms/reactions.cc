#include "reactions.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <cmath>

namespace crkfr::mechanisms {
namespace {

struct ReactionSource {
  std::string section;
  /// "all", "declared-species" or "none"
  std::string rule;
  YamlValue where;
};

std::vector<ReactionSource> reaction_sources(const YamlValue &phase) {
  const auto kinetics = phase.find("kinetics"), list = phase.find("reactions");
  if (!kinetics && list && !list->is("none"))
    throw list->error("the phase has 'reactions' but no 'kinetics'. Give it 'kinetics: gas'.");
  if (!kinetics || kinetics->is("None") || kinetics->choice("kinetics model", {"gas", "bulk", "none"}) == "none")
    return {};
  if (!list) return {{"reactions", "all", *kinetics}};

  const auto rule = [](const YamlValue &given) {
    return given.choice("choice of reactions", {"all", "declared-species", "none"});
  };
  if (!list->is_list()) return {{"reactions", rule(*list), *list}};
  std::vector<ReactionSource> sources;
  for (const YamlValue &item : list->items()) {
    if (item.is_map()) {
      const auto [section, selection] = section_and_selection(item);
      sources.push_back({section.text(), rule(selection), item});
    } else {
      sources.push_back({item.text(), "all", item});
    }
  }
  return sources;
}

/// The tolerance is Cantera's. It allows for the rounded fractions of lumped reactions.
void check_balance(const ListedReaction &listed, const Mechanism &mechanism) {
  for (std::size_t element = 0; element < mechanism.elements.size(); ++element) {
    double size = 0;
    const auto atoms_of = [&](const BySpecies &side) {
      double sum = 0;
      for (const auto &[i, count] : side) {
        sum += count * mechanism.species[i].atoms[element];
        size += count * std::abs(mechanism.species[i].atoms[element]);
      }
      return sum;
    };
    const double left = atoms_of(listed.reaction.reactants), right = atoms_of(listed.reaction.products);
    if (!std::isfinite(size) || std::abs(left - right) > 1e-4 * size)
      throw listed.entry.error(fmt::format(
          "the reaction {} is not balanced: it has {:g} of {} on the left and {:g} on the right.",
          in_quotes(listed.entry.at("equation").text()), left, in_quotes(mechanism.elements[element].first), right));
  }
}

/// Without falloff, a third body that is named acts like any reactant.
Reaction with_collider_on_both_sides(ListedReaction listed) {
  Reaction &reaction = listed.reaction;
  if (listed.collider && reaction.kind != Reaction::falloff) {
    for (BySpecies *counts : {&reaction.reactants, &reaction.products, &reaction.orders}) ++(*counts)[*listed.collider];
    reaction.rate.factor *= reaction.efficiencies.at(*listed.collider);
    if (!std::isfinite(reaction.rate.factor)) throw listed.entry.error("the rate constant is out of range.");
    reaction.efficiencies.clear();
    reaction.usual_efficiency = 1;
    if (reaction.kind == Reaction::three_body) reaction.kind = Reaction::elementary;
  }
  return std::move(reaction);
}

}  // namespace

std::vector<Reaction> read_reactions(const YamlValue &phase, Sections &sections, const Mechanism &mechanism) {
  PhaseSpecies species(mechanism.species);
  species.skips_third_bodies = phase.flag("skip-undeclared-third-bodies");
  std::vector<ListedReaction> taken;
  for (const ReactionSource &source : reaction_sources(phase)) {
    if (source.rule == "none") continue;
    species.skips_reactions = source.rule == "declared-species";
    const ListWithUnits section = sections.named(source.section, source.where);
    for (const YamlValue &entry : section.items) {
      std::optional<ListedReaction> listed = read_reaction(entry, section.units, species);
      if (!listed) continue;
      if (taken.size() == max_mechanism_reactions)
        throw source.where.error(
            fmt::format("the phase has more than {} reactions. A smaller phase or a reduced mechanism is needed.",
                        max_mechanism_reactions));
      check_balance(*listed, mechanism);
      taken.push_back(std::move(*listed));
    }
  }
  check_duplicates(taken, phase, static_cast<int>(mechanism.species.size()));
  std::vector<Reaction> reactions;
  reactions.reserve(taken.size());
  for (ListedReaction &listed : taken) reactions.push_back(with_collider_on_both_sides(std::move(listed)));
  return reactions;
}

}  // namespace crkfr::mechanisms
