// The reactions of a phase.
#pragma once

#include "sections.h"

namespace crkfr::mechanisms {

/// A reaction as its file has it: a third body that is named is not yet among the reactants and products.
struct ListedReaction {
  YamlValue entry;
  Reaction reaction;
  /// The place of a third body that is named.
  std::optional<int> collider;
  bool has_third_body = false;
};

/// The mechanism must have its species.
std::vector<Reaction> read_reactions(const YamlValue &phase, Sections &sections, const Mechanism &mechanism);

/// Which species a phase has, and what becomes of a reaction that names others.
class PhaseSpecies {
 public:
  explicit PhaseSpecies(const std::vector<Species> &species);

  std::optional<int> find(const std::string &name) const;
  Failure unknown(const std::string &name, const YamlValue &where, const std::string &advice = "") const;

  bool skips_reactions = false, skips_third_bodies = false;

 private:
  std::vector<std::string> names;
  std::map<std::string, int> places;
  std::multimap<std::string, int> folded_places;
};

/// None if the phase skips it.
std::optional<ListedReaction> read_reaction(const YamlValue &entry, const Units &outer, const PhaseSpecies &species);

/// Sets the constants of a reaction whose kind is known. `order` is that of its rate, or of its high-pressure limit.
void read_rates(const YamlValue &entry, const Units &units, double order, Reaction &reaction);

/// Refuses reactions that repeat others and do not say so. The phase may ask to change efficiencies instead.
void check_duplicates(std::vector<ListedReaction> &reactions, const YamlValue &phase, int n_species);

}  // namespace crkfr::mechanisms
