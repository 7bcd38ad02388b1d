// Formulas as one tree, in which equal parts are one term and constant parts are numbers.
#pragma once

#include "crkfr/formulas/grid_table.h"
#include "crkfr/formulas/operations.h"

#include <functional>

namespace crkfr {

/// An operation or a table with its arguments, which are the indices of earlier terms. Or else an input or a number.
struct TreeNode {
  enum Dependence : unsigned { on_place = 1, on_time = 2, on_variables = 4 };

  static TreeNode of_input(int i) {
    return {nullptr, {}, nullptr, i, 0, i < 3 ? on_place : i == 3 ? on_time : on_variables};
  }
  static TreeNode of_number(double value) { return {nullptr, {}, nullptr, -1, value}; }
  bool is_number() const { return arguments.empty() && input < 0; }
  /// Of an operation or a table, from the value of each earlier term.
  double value_from(const std::function<double(int)> &value_of) const;

  const Operation *operation = nullptr;
  std::vector<int> arguments = {};
  const GridTable *table = nullptr;
  /// In a Tree it counts x, y, z, t and then the variables.
  int input = -1;
  double number = 0;
  unsigned dependence = 0;
};

class Tree {
 public:
  /// The index of a term with the same value.
  int add(TreeNode term);
  bool has_input(int input) const { return indices.count({0, input, nullptr, nullptr, {}}) > 0; }
  const TreeNode &operator[](int index) const { return terms[index]; }
  int size() const { return static_cast<int>(terms.size()); }

  /// The terms that the roots need, in order. `follows(term, position)` may leave out a term's argument.
  std::vector<int> needed_by(const std::vector<int> &roots, const std::function<bool(int, int)> &follows = {}) const;

 private:
  std::vector<TreeNode> terms;
  /// Numbers by their bits, since NaN has no order and 0 equals −0.
  std::map<std::tuple<std::uint64_t, int, const Operation *, const GridTable *, std::vector<int>>, int> indices;
};

}  // namespace crkfr
