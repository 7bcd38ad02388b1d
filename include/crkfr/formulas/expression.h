// Reads one formula as people write it, with errors in their terms.
#pragma once

#include "crkfr/formulas/formula.h"
#include "crkfr/formulas/tree.h"
#include "crkfr/support/failure.h"

namespace crkfr {

class Expression {
 public:
  /// Throws on bad syntax. The tables must outlive it, and any tree that it is added to. It also knows the
  /// functions `more`, but then only `fold` can be used.
  explicit Expression(const Formula &formula, const Tables &tables = {}, const Operations &more = no_operations);

  /// The names in it that are neither functions nor pi, sorted.
  const std::vector<std::string> &names() const { return sorted_names; }
  /// Returns its root. `meaning` gives the term for each name.
  int add_to(Tree &tree, const std::function<int(const std::string &)> &meaning) const;

  /// Works it out in any kind of value. `apply` gets the name of an operation or a table.
  template <class Value, class OfName, class OfNumber, class Apply>
  Value fold(const OfName &of_name, const OfNumber &of_number, const Apply &apply) const {
    std::vector<Value> values(terms.size());
    for (const auto &[name, term] : named) values[term] = of_name(name);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      std::vector<Value> arguments;
      for (const int argument : terms[i].arguments) arguments.push_back(values[argument]);
      const std::string name = terms[i].table ? terms[i].table->name : name_of(terms[i].operation);
      if (terms[i].input < 0) values[i] = arguments.empty() ? of_number(terms[i].number) : apply(name, arguments);
    }
    return values.back();
  }

  static bool has_valid_syntax(const std::string &text, const Tables &tables);
  /// Whether no definition may have this name.
  static bool is_built_in(const std::string &name);
  static bool is_function(const std::string &name) { return is_name(name) && operations().count(name) > 0; }

 private:
  static inline const Operations no_operations;
  std::string name_of(const Operation *operation) const;

  const Operations *further;
  /// As written, with the root last, and the term of each name.
  std::vector<TreeNode> terms;
  std::map<std::string, int> named;
  std::vector<std::string> sorted_names;
};

/// With ASCII in place of typographic signs.
std::string plain_signs(std::string text);

}  // namespace crkfr
