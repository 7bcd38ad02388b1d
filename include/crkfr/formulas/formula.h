// Users' formulas, and the definitions that they share.
#pragma once

#include "crkfr/formulas/evaluation.h"

namespace crkfr {

constexpr std::size_t max_formula_length = 10000;
constexpr int max_formula_depth = 100, max_definitions = 1000;

struct Formula {
  std::string text;
  /// The start of a message about it: file, line and key.
  std::string where;
};

/// Whether formulas could use this as a name.
bool is_name(const std::string &text);

/// The `name = formula; …` that all formulas may use.
class Definitions {
 public:
  struct Definition {
    std::string name;
    Formula formula;
    std::vector<std::string> uses;
    bool is_constant;
    double value;
  };

  Definitions() = default;
  explicit Definitions(const Formula &list, Tables given_tables = {});

  /// The name must be new.
  void add(const std::string &name, const Formula &formula);

  /// Throws if one uses a name that is none of x, y, z, t, the earlier ones and these.
  void check_names(const std::vector<std::string> &variables) const;
  const Definition *find(const std::string &name) const;

  /// The value of a formula without variables.
  double number(const Formula &formula) const;
  /// Those in the formula and in the definitions that it uses.
  std::vector<std::string> names_behind(const Formula &formula) const;
  /// Its text, followed by theirs.
  std::string text_behind(const Formula &formula) const;

  std::vector<Definition> all;
  Tables tables;
};

/// Several formulas in x, y, z, t and further variables, with the definitions that they need.
/// What they share is evaluated once, and what depends on t alone once for each time.
class Formulas {
 public:
  Formulas(const Definitions &definitions, const std::vector<Formula> &formulas,
           const std::vector<std::string> &variables = {});
  Formulas(const Formulas &) = delete;

  /// Each of these leaves a table's miss in GridTable::last_miss. On lanes, it may be in a branch that is not taken.
  void evaluate(const Coordinates &point, double t, const double *variables, double *values) {
    whole.run(t, point.data(), variables, values);
  }
  void evaluate(const Simd *point, double t, const Simd *variables, Simd *values) {
    whole.run(t, point, variables, values);
  }
  /// Several nodes are faster, and more so with their place parts. With `wanted`, the other values stay as they are.
  void evaluate(ConstNodes points, double t, ConstNodes variables, Nodes values, ConstNodes parts = {},
                const std::vector<int> *wanted = nullptr) {
    (parts.empty() ? whole : from_parts).run(t, points, variables, parts, values, wanted);
  }

  /// What that uses, given the parts if there are any.
  Evaluation &on_nodes() { return place_parts.empty() ? whole : from_parts; }
  Evaluation &without_parts() { return whole; }

  /// The costliest parts that depend on the place alone, which a caller may keep for its nodes.
  static constexpr int max_place_parts = 8;
  int n_place_parts() const { return static_cast<int>(place_parts.size()); }
  /// False if a table misses. The parts are of no use then, as they would hide that.
  bool find_place_parts(ConstNodes points, Nodes parts);

  /// What formulas depend on: a sum of these.
  static constexpr unsigned on_place = TreeNode::on_place, on_time = TreeNode::on_time,
                            on_variables = TreeNode::on_variables;
  unsigned dependence() const;
  unsigned dependence(int formula) const { return tree[roots[formula]].dependence; }
  bool is_zero(int formula) const { return tree[roots[formula]].is_number() && tree[roots[formula]].number == 0; }
  /// Whether any formula reads the variable of this index.
  bool uses_variable(int index) const { return tree.has_input(4 + index); }

 private:
  Tables tables;
  Tree tree;
  std::vector<int> roots, roots_from_parts, place_parts;
  Evaluation whole{tree, roots}, of_parts{tree, place_parts}, from_parts{tree, roots_from_parts, place_parts};
};

}  // namespace crkfr
