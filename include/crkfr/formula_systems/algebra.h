// The terms of a system's formulas, in one tree of scalars. Vectors and two-point means are spelt out, and only a few
// operations are left, which the C++ and the checks both know.
#pragma once

#include "crkfr/formulas/tree.h"

namespace crkfr {

/// Indices in the tree.
using TermList = std::vector<int>;

class Algebra {
 public:
  /// The kinds of input. `own` and `other` are the conserved variables and the given fields of a pair's two nodes.
  /// Input i · dim + d of the `gradient` is the derivative of diffused quantity i in direction d.
  enum Input : unsigned { own = 1, other = 2, primitive = 4, normal = 8, definition = 16, gradient = 32 };
  /// Gives the term that is to replace an input, or −1 to keep it.
  using Replacement = std::function<int(Input kind, int index)>;

  int input(Input kind, int index);
  TermList inputs(Input kind, int count);
  int number(double value) { return add(TreeNode::of_number(value)); }
  /// Takes any operation of formulas that `can_apply`, or `logmean`. Products with 0 and the like are left out.
  int apply(const std::string &name, TermList arguments);
  static bool can_apply(const std::string &name);

  TermList replaced(TermList roots, const Replacement &replacement);
  /// With the pair's nodes swapped.
  int mirrored(int term);
  /// By an input. A condition has none.
  int derivative(int term, int by);
  /// With n = e_d.
  TermList along_axis(const TermList &roots, int d);

  bool is(int term, double value) const { return terms[term].is_number() && terms[term].number == value; }
  const Tree &tree() const { return terms; }
  /// The terms below the roots that are not below a term for which `is_known` holds, but for those terms themselves.
  TermList down_to(const TermList &roots, const std::function<bool(int)> &is_known) const {
    return terms.needed_by(roots, [&](int term, int) { return !is_known(term); });
  }
  /// The kinds of input on which a term depends, as a sum.
  unsigned uses(int term) const { return kinds[term]; }
  bool is_constant(int term) const { return (uses(term) & ~definition) == 0; }
  /// Of an input.
  int index_of(int term) const { return (terms[term].input - first_input) / n_kinds; }
  /// Of an operation: one of + - * / < == if min max pow logmean, or a function of one argument that C++ has.
  static const std::string &name_of(const Operation *operation);

 private:
  static constexpr int first_input = 4, n_kinds = 6;

  int add(TreeNode term);
  int lowered(const std::string &name, const TermList &arguments);
  int simplified(const std::string &name, int a, int b);
  int partial_derivative(int term, std::size_t argument);
  int power(int base, int exponent);

  Tree terms;
  std::vector<unsigned> kinds;
};

/// q^ln
double logarithmic_mean_of(double a, double b);

}  // namespace crkfr
