#include "equation.h"

#include "crkfr/support/text.h"

#include <algorithm>
#include <cmath>

namespace crkfr::mechanisms {
namespace {

using EquationSide = ReactionEquation::Side;
using EquationWord = std::vector<std::string>::const_iterator;

Failure malformed(const YamlValue &equation, const std::string &why) {
  return equation.error("the equation " + in_quotes(equation.text()) + " " + why + ".");
}

/// Adds a term such as "H2" or "0.5 O2".
void add_term(EquationWord first, EquationWord end, EquationSide &side, const YamlValue &equation) {
  const std::optional<double> count = end - first == 1 ? 1 : end - first == 2 ? to_number(*first) : std::nullopt;
  if (!count || *count <= 0)
    throw malformed(equation, "must have terms such as 'H2' or '2 H', with ' + ' between them");
  side[*(end - 1)] += *count;
}

/// Returns the third body in parentheses, if there is one.
std::string read_side(EquationWord first, EquationWord end, EquationSide &side, const YamlValue &equation) {
  std::string third_body;
  const auto in_parentheses = [](const std::string &word) {
    return word.size() > 3 && starts_with(word, "(+") && word.back() == ')';
  };
  std::vector<std::string> words(first, end);
  if (const auto found = std::find_if(words.begin(), words.end(), in_parentheses); found != words.end()) {
    third_body = found->substr(2, found->size() - 3);
    words.erase(found);
  }
  for (auto term = words.cbegin();;) {
    const auto plus = std::find(term, words.cend(), "+");
    add_term(term, plus, side, equation);
    if (plus == words.cend()) return third_body;
    term = plus + 1;
  }
}

/// Zero if any count is a fraction.
double whole_molecules(const EquationSide &side) {
  double sum = 0;
  for (const auto &[name, count] : side) {
    if (count != std::trunc(count)) return 0;
    sum += count;
  }
  return sum;
}

/// As in Cantera, a species is one if the entry says so, or if it alone is on both sides, one of which has three.
std::string third_body_among_terms(const ReactionEquation &equation, const YamlValue &entry) {
  std::vector<std::string> shared;
  for (const auto &[name, count] : equation.reactants)
    if (const auto found = equation.products.find(name);
        found != equation.products.end() && count >= 1 && found->second >= 1)
      shared.insert(shared.end(), count > 1 && found->second > 1 ? 2 : 1, name);
  const auto is_shared = [&](const std::string &name) { return std::count(shared.begin(), shared.end(), name) > 0; };
  const auto type = entry.find("type"), efficiencies = entry.find("efficiencies");
  if (type && type->is("elementary")) return "";
  if (is_shared("M")) return "M";
  if (efficiencies)
    if (const auto named = efficiencies->entries(); named.size() == 1 && is_shared(named[0].first.text()))
      return named[0].first.text();
  if (shared.size() != 1) return "";
  if (type && starts_with(type->text(), "three-body")) return shared[0];
  const double left = whole_molecules(equation.reactants), right = whole_molecules(equation.products);
  return left > 0 && right > 0 && (left == 3 || right == 3) ? shared[0] : "";
}

void take_out_third_body(ReactionEquation &equation, const YamlValue &entry) {
  equation.third_body = third_body_among_terms(equation, entry);
  if (equation.third_body.empty()) return;
  for (EquationSide *side : {&equation.reactants, &equation.products}) {
    if (--side->at(equation.third_body) == 0) side->erase(equation.third_body);
    if (side->empty()) throw malformed(entry.at("equation"), "has a side with nothing but the third body");
  }
}

}  // namespace

ReactionEquation read_equation(const YamlValue &entry) {
  const YamlValue text = entry.at("equation");
  const std::vector<std::string> words = words_of(replaced(text.text(), "(+ ", "(+"));
  const auto is_arrow = [](const std::string &word) { return word == "<=>" || word == "=" || word == "=>"; };
  if (std::count_if(words.begin(), words.end(), is_arrow) != 1)
    throw malformed(text, "must have one of '<=>', '=' and '=>', with spaces round it");
  const auto arrow = std::find_if(words.begin(), words.end(), is_arrow);

  ReactionEquation equation;
  equation.is_reversible = *arrow != "=>";
  equation.third_body = read_side(words.begin(), arrow, equation.reactants, text);
  if (read_side(arrow + 1, words.end(), equation.products, text) != equation.third_body)
    throw malformed(text, "must have the same third body on both sides");
  equation.has_falloff = !equation.third_body.empty();
  if (!equation.has_falloff) take_out_third_body(equation, entry);
  return equation;
}

}  // namespace crkfr::mechanisms
