// Reads one formula as people write it, with errors in their terms.
#pragma once

#include "crkfr/formulas/formula.h"
#include "crkfr/formulas/tree.h"
#include "crkfr/support/failure.h"

namespace crkfr {

class Expression {
 public:
  /// Throws on bad syntax. The tables must outlive it, and any tree that it is added to.
  explicit Expression(const Formula &formula, const Tables &tables = {});

  /// The names in it that are neither functions nor pi, sorted.
  const std::vector<std::string> &names() const { return sorted_names; }
  /// Returns its root. `meaning` gives the term for each name.
  int add_to(Tree &tree, const std::function<int(const std::string &)> &meaning) const;

  static bool has_valid_syntax(const std::string &text, const Tables &tables);
  /// Whether no definition may have this name.
  static bool is_built_in(const std::string &name);
  static bool is_function(const std::string &name) { return is_name(name) && operations().count(name) > 0; }

 private:
  /// As written, with the root last, and the term of each name.
  std::vector<TreeNode> terms;
  std::map<std::string, int> named;
  std::vector<std::string> sorted_names;
};

/// With ASCII in place of typographic signs.
std::string plain_signs(std::string text);

}  // namespace crkfr
