// The derivatives of terms, as terms.
#include "crkfr/formula_systems/algebra.h"

namespace crkfr {

int Algebra::derivative(int term, int by) {
  const int zero = number(0);
  std::map<int, int> found;
  for (const int below : terms.needed_by({term})) {
    const TreeNode node = terms[below];
    int sum = below == by ? number(1) : zero;
    const auto of = [&](std::size_t i) { return found.at(node.arguments[i]); };
    if (node.operation && name_of(node.operation) == "if") {
      // A product with 0 would let in the NaN of the branch that is not taken.
      sum = of(1) == of(2) ? of(1) : apply("if", {node.arguments[0], of(1), of(2)});
    } else {
      for (std::size_t i = 0; i < node.arguments.size(); ++i)
        if (of(i) != zero) sum = apply("+", {sum, apply("*", {partial_derivative(below, i), of(i)})});
    }
    found[below] = sum;
  }
  return found.at(term);
}

int Algebra::partial_derivative(int term, std::size_t argument) {
  const std::string &name = name_of(terms[term].operation);
  const int a = terms[term].arguments.front(), b = terms[term].arguments.back(), one = number(1);
  const bool is_first = argument == 0;
  const auto times = [&](int x, int y) { return apply("*", {x, y}); };
  const auto over = [&](int x, int y) { return apply("/", {x, y}); };
  const auto minus = [&](int x) { return times(number(-1), x); };
  const auto one_plus_square = [&](int sign, int x) { return apply("+", {one, times(number(sign), times(x, x))}); };
  if (name == "+" || name == "-") return is_first || name == "+" ? one : number(-1);
  if (name == "*") return is_first ? b : a;
  if (name == "/") return is_first ? over(one, b) : minus(over(term, b));
  if (name == "min" || name == "max")
    return apply(is_first ? "<=" : ">", name == "min" ? TermList{a, b} : TermList{b, a});
  if (name == "pow")
    return is_first ? times(b, apply("pow", {a, apply("-", {b, one})})) : times(term, apply("log", {a}));
  if (name == "abs") return apply("sign", {a});
  if (name == "sqrt") return over(number(0.5), term);
  if (name == "exp") return term;
  if (name == "log") return over(one, a);
  if (name == "sin" || name == "sinh" || name == "cosh")
    return apply(name == "sin" ? "cos" : name == "sinh" ? "cosh" : "sinh", {a});
  if (name == "cos") return minus(apply("sin", {a}));
  if (name == "tan" || name == "tanh") return one_plus_square(name == "tan" ? 1 : -1, term);
  if (name == "asin" || name == "acos")
    return over(number(name == "asin" ? 1 : -1), apply("sqrt", {one_plus_square(-1, a)}));
  return name == "atan" ? over(one, one_plus_square(1, a)) : number(0);
}

}  // namespace crkfr
