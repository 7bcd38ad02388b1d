// Reads formulas with vectors and two-point means into an algebra, given what their names stand for.
#pragma once

#include "crkfr/formula_systems/algebra.h"
#include "crkfr/formulas/formula.h"

#include <memory>
#include <optional>

namespace crkfr {

/// One part of a list: `name = formula`, or a formula alone.
struct Statement {
  std::string name;
  Formula formula;
};

/// The parts between `;`.
std::vector<Statement> statements_of(const Formula &list);

class Scope {
 public:
  /// Each constant definition that is used becomes an input, whose index is its place among all definitions.
  Scope(Algebra &target, const Definitions &users_definitions, int dimension);

  /// One term is a scalar, and `dim` of them are a vector. A vector's components get names too, and the other way
  /// round.
  void define(const std::string &name, const TermList &value);
  void define_helper(const Statement &statement);
  /// A helper that no formula uses is likely to be a misspelt variable.
  void refuse_unused_helpers(const std::vector<std::string> &variables) const;

  TermList read(const Formula &formula);

  /// Whether `grad` and `div` are known, and what they have been taken of.
  bool has_gradients = false;
  TermList differentiated;
  /// Gives the term for a table at some terms. Without it, tables are refused.
  std::function<int(const GridTable &, const TermList &)> look_up_table;

  /// Whether a name is one of the language's own.
  static bool is_reserved(const std::string &name);

 private:
  TermList meaning(const std::string &name, const Formula &formula);
  void note_use(const std::string &name);
  std::optional<TermList> look_up(const std::string &name) const;
  TermList expand(const std::string &name, const std::string &text, const Formula &user);
  TermList apply(const std::string &name, const std::vector<TermList> &arguments, const Formula &formula);
  TermList between_nodes(const std::string &name, const TermList &value, const Formula &formula);
  TermList of_gradients(const std::string &name, const TermList &value, const Formula &formula);
  TermList of_vectors(const std::string &name, const TermList &a, const TermList &b, const Formula &formula);
  TermList by_component(const std::string &name, const std::vector<TermList> &arguments, const Formula &formula);

  Algebra &algebra;
  const Definitions &definitions;
  std::size_t dim;
  /// `expanded` has no terms for a name that is still being read.
  std::map<std::string, TermList> names, expanded;

  struct Helper {
    Statement statement;
    bool is_used;
  };
  /// Copies of a scope share them, and read each other's anew.
  std::shared_ptr<std::map<std::string, Helper>> helpers = std::make_shared<std::map<std::string, Helper>>();
};

/// `m_x` for component 0 of `m`.
std::string component_name(const std::string &vector, int component);

}  // namespace crkfr
