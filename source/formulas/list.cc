#include "crkfr/formulas/list.h"

#include "crkfr/formulas/expression.h"
#include "crkfr/support/text.h"

#include <algorithm>

namespace crkfr {
namespace {

bool is_part_of_value(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.' || c == '"';
}

/// A space ends an entry if a value ends before it and another begins after it, perhaps with its sign.
std::vector<std::string> between_spaces(const std::string &text) {
  std::vector<std::string> entries;
  long depth = 0;
  for (const std::string &word : words_of(text)) {
    const char first = word[(word[0] == '-' || word[0] == '+') ? 1 : 0];
    const bool ended =
        depth == 0 && !entries.empty() && (is_part_of_value(entries.back().back()) || entries.back().back() == ')');
    if (entries.empty() || (ended && (is_part_of_value(first) || first == '(')))
      entries.push_back(word);
    else
      entries.back() += " " + word;
    depth += std::count(word.begin(), word.end(), '(') - std::count(word.begin(), word.end(), ')');
  }
  return entries;
}

}  // namespace

std::vector<std::string> list_entries(const std::string &text, int expected, const Tables &tables) {
  std::vector<std::string> entries = split(text, ',');
  if (entries.size() > 1) return entries;
  const std::vector<std::string> spaced = between_spaces(plain_signs(text));
  const bool is_list =
      spaced.size() > 1 && (static_cast<int>(spaced.size()) == expected || !Expression::has_valid_syntax(text, tables));
  return is_list ? spaced : entries;
}

}  // namespace crkfr
