// Finds reactions that repeat each other, by Cantera's rules.
#include "crkfr/support/text.h"
#include "reactions.h"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>
#include <cmath>

namespace crkfr::mechanisms {
namespace {

/// What is compared of a reaction. Its sides are in a fixed order, so that its reverse looks the same.
struct ReactionOutline {
  ReactionOutline(ListedReaction &given, int n_species) : listed(&given), is_declared(given.entry.flag("duplicate")) {
    const Reaction &reaction = given.reaction;
    for (const auto &term : reaction.reactants) sides.first.push_back(term.first);
    for (const auto &term : reaction.products) sides.second.push_back(term.first);
    is_turned = sides.second < sides.first;
    if (is_turned) std::swap(sides.first, sides.second);
    for (const auto &term : is_turned ? reaction.products : reaction.reactants) counts.push_back(term.second);
    for (const auto &term : is_turned ? reaction.reactants : reaction.products) counts.push_back(term.second);
    for (int i = 0; i < n_species; ++i) colliders[i] = reaction.usual_efficiency != 0;
    for (const auto &[i, efficiency] : reaction.efficiencies) colliders[i] = efficiency != 0;
  }

  ListedReaction *listed;
  bool is_declared, is_turned;
  std::pair<std::vector<int>, std::vector<int>> sides;
  std::vector<double> counts;
  std::bitset<max_mechanism_species> colliders;
};

/// Of two with the same species on their sides.
bool repeats(const ReactionOutline &a, const ReactionOutline &b) {
  const Reaction &one = a.listed->reaction, &other = b.listed->reaction;
  if (one.kind != other.kind || one.troe.has_value() != other.troe.has_value()) return false;
  if (a.listed->has_third_body != b.listed->has_third_body || (a.colliders & b.colliders).none()) return false;
  if (a.is_turned != b.is_turned && !one.is_reversible && !other.is_reversible) return false;
  const double ratio = a.counts[0] / b.counts[0];
  return std::equal(a.counts.begin(), a.counts.end(), b.counts.begin(),
                    [&](double x, double y) { return std::abs(x - ratio * y) <= 1e-8 * x; });
}

/// One with M and one with a named third body both count, unless the phase has another rule.
void settle_duplicates(ListedReaction &earlier, ListedReaction &later, const std::string &rule) {
  if (earlier.collider.has_value() == later.collider.has_value() || rule == "error")
    throw later.entry.error(
        fmt::format("the reaction {} repeats that of {}. If both are meant, give each 'duplicate: true'.",
                    in_quotes(later.entry.at("equation").text()), earlier.entry.place()));
  if (rule != "modify-efficiency") return;
  if (earlier.collider) later.reaction.efficiencies[*earlier.collider] = 0;
  if (later.collider) earlier.reaction.efficiencies[*later.collider] = 0;
}

}  // namespace

void check_duplicates(std::vector<ListedReaction> &reactions, const YamlValue &phase, int n_species) {
  const auto given = phase.find("explicit-third-body-duplicates");
  const std::string rule =
      given ? given->choice("rule for duplicates", {"warn", "error", "mark-duplicate", "modify-efficiency"}) : "warn";
  std::map<decltype(ReactionOutline::sides), std::vector<ReactionOutline>> by_sides;
  for (ListedReaction &listed : reactions) {
    ReactionOutline outline(listed, n_species);
    std::vector<ReactionOutline> &alike = by_sides[outline.sides];
    for (const ReactionOutline &earlier : alike)
      if (!(earlier.is_declared && outline.is_declared) && repeats(earlier, outline))
        settle_duplicates(*earlier.listed, listed, rule);
    alike.push_back(std::move(outline));
  }
}

}  // namespace crkfr::mechanisms
