#include "crkfr/input/composition.h"

#include "crkfr/discretisation/assembled.h"
#include "crkfr/formulas/expression.h"
#include "crkfr/input/point_formulas.h"
#include "crkfr/support/text.h"

namespace crkfr {
namespace {

/// Mass fractions that were rounded may miss 1 by so much, and are scaled to it.
constexpr double slack_of_sum = 0.01;

/// Cantera also lets spaces stand between plain numbers, as in `H2:2 O2:1`.
std::vector<std::string> entries_of(const std::string &list) {
  std::vector<std::string> entries;
  for (const std::string &item : split(replaced(bare_value(list), ";", ","), ',')) {
    const std::vector<std::string> words = words_of(replaced(item, ": ", ":"));
    const auto is_entry = [](const std::string &word) {
      return word.find(':') != std::string::npos && to_number(word.substr(word.rfind(':') + 1));
    };
    if (std::all_of(words.begin(), words.end(), is_entry))
      entries.insert(entries.end(), words.begin(), words.end());
    else
      entries.push_back(item);
  }
  return entries;
}

}  // namespace

std::vector<Key> Composition::keys(const Variables &variables) {
  if (variables.species.empty()) return {};
  std::vector<Key> all = {
      {"Composition", "", "The moles of a mixture's species, in any unit, as in H2:2, O2:1. Each may be a formula."}};
  for (int k = 0; k < static_cast<int>(variables.species.size()); ++k)
    all.push_back({"Y" + species_suffix(variables, k), "",
                   "A mixture's mass fractions, such as Y_H2, in the place of a Composition."});
  return all;
}

Composition::Composition(Section &section, const Variables &system_variables) : variables(&system_variables) {
  for (const Key &key : keys(*variables)) {
    const Formula given = section.formula(key);
    texts.push_back(given.text);
    if (texts.size() > 1) amounts.push_back({given.text.empty() ? "0" : given.text, given.where});
    if (given.text.empty()) continue;
    if (is_in_moles) throw section.error("a Composition is given too. Remove one.");
    is_in_moles = texts.size() == 1;
    if (where.empty()) where = given.where;
  }
  if (is_in_moles) read_moles({texts[0], where});
}

std::size_t Composition::place_of(const std::string &name) const {
  const std::vector<std::string> &all = variables->species;
  const auto is_alike = [&](const std::string &other) { return folded(other) == folded(name); };
  auto found = std::find(all.begin(), all.end(), name);
  if (found == all.end() && std::count_if(all.begin(), all.end(), is_alike) == 1)
    found = std::find_if(all.begin(), all.end(), is_alike);
  if (found == all.end())
    throw bad_input(where + ": there is no species " + in_quotes(name) + "." + suggestion(name, all) +
                    " The species are " + shortened(listed(all), 600) + ".");
  return found - all.begin();
}

void Composition::read_moles(const Formula &list) {
  std::vector<bool> is_named(amounts.size(), false);
  for (const std::string &entry : entries_of(list.text)) {
    const std::size_t colon = entry.find(':');
    if (colon == std::string::npos || trimmed(entry.substr(colon + 1)).empty())
      throw bad_input(where + ": " + in_quotes(entry) +
                      " is not of the form species:moles. Commas separate entries; a decimal comma must be a point.");
    const std::string name = bare_value(entry.substr(0, colon));
    const std::size_t k = place_of(name);
    if (is_named[k]) throw bad_input(where + ": " + in_quotes(name) + " comes twice.");
    is_named[k] = true;
    amounts[k] = {trimmed(entry.substr(colon + 1)), where + ", " + name};
  }
}

void Composition::adopt(const Composition &other, Section &section) {
  *this = other;
  const std::vector<Key> all = keys(*variables);
  for (std::size_t i = 0; i < all.size(); ++i) section.read(all[i]).value = texts[i];
}

std::shared_ptr<PointFunction> Composition::compile(const Definitions &definitions, int dim) const {
  const int n = static_cast<int>(amounts.size());
  const auto rule = [n, in_moles = is_in_moles, R = variables->gas_constants](const Simd *given, const Simd *,
                                                                              Simd *fractions) {
    Simd sum(0.), least(0.);
    for (int k = 0; k < n; ++k) {
      const Simd mass = in_moles ? given[k] / R[k] : given[k];
      least = min(least, mass);
      sum += fractions[k] = max(mass, Simd(0.));
    }
    for (int k = 0; k < n; ++k) fractions[k] /= sum;
    const Mask is_whole = in_moles ? sum > Simd(0.) : abs(sum - 1.) < Simd(slack_of_sum);
    return !(is_whole & (least >= -by_precision(1e-12, 1e-6) * sum));
  };
  return assembled({point_formulas(definitions, amounts, dim)},
                   {rule, n,
                    where + (is_in_moles ? ": some moles are negative, or all are 0,"
                                         : ": the mass fractions do not add up to 1, or one is negative,")},
                   dim);
}

}  // namespace crkfr
