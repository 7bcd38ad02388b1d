#include "crkfr/formula_systems/algebra.h"

#include <set>

namespace crkfr {
namespace {

const Operation logmean = {2, 30, [](double a, double b, double) { return logarithmic_mean_of(a, b); }, nullptr};

const std::set<std::string> basic = {"+",   "-",    "*",    "/",    "<",    "==",   "if",  "min",
                                     "max", "pow",  "abs",  "sqrt", "exp",  "log",  "sin", "cos",
                                     "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"};
const std::set<std::string> derived = {">", "<=", ">=", "!=", "&&", "||", "sign", "sum", "avg", "ln", "log10", "log2"};

}  // namespace

double logarithmic_mean_of(double a, double b) {
  if (a == b) return a;
  return std::abs(a - b) < std::abs(b) / 2 ? (a - b) / std::log1p((a - b) / b) : (a - b) / std::log(a / b);
}

bool Algebra::can_apply(const std::string &name) { return basic.count(name) + derived.count(name) > 0; }

const std::string &Algebra::name_of(const Operation *operation) {
  static const std::string of_logmean = "logmean";
  for (const auto &[name, known] : operations())
    if (&known == operation) return name;
  return of_logmean;
}

int Algebra::add(TreeNode term) {
  const int index = terms.add(std::move(term));
  for (int i = static_cast<int>(kinds.size()); i < terms.size(); ++i) {
    kinds.push_back(terms[i].input < 0 ? 0 : 1U << (terms[i].input - first_input) % n_kinds);
    for (const int argument : terms[i].arguments) kinds[i] |= kinds[argument];
  }
  return index;
}

int Algebra::input(Input kind, int index) {
  return add(TreeNode::of_input(first_input + n_kinds * index + __builtin_ctz(kind)));
}

TermList Algebra::inputs(Input kind, int count) {
  TermList list(count);
  for (int i = 0; i < count; ++i) list[i] = input(kind, i);
  return list;
}

int Algebra::apply(const std::string &name, TermList arguments) {
  if (derived.count(name) > 0) return lowered(name, arguments);
  if (name == "logmean") return arguments[0] == arguments[1] ? arguments[0] : add({&logmean, arguments});
  if (name == "if" && terms[arguments[0]].is_number()) return arguments[is(arguments[0], 0) ? 2 : 1];
  if (arguments.size() == 2)
    if (const int simpler = simplified(name, arguments[0], arguments[1]); simpler >= 0) return simpler;
  // So that a + b and b + a are one term.
  if (name == "+" || name == "*") std::sort(arguments.begin(), arguments.end());
  return add({operation_named(name), std::move(arguments)});
}

/// −1 if it is as simple as it gets.
int Algebra::simplified(const std::string &name, int a, int b) {
  if (name == "*") return is(a, 0) || is(b, 1) ? a : is(b, 0) || is(a, 1) ? b : -1;
  if (name == "+" || name == "-") return is(b, 0) ? a : name == "+" && is(a, 0) ? b : -1;
  // Quotients then share the slow part.
  if (name == "/" && !is(a, 1)) return apply("*", {a, apply("/", {number(1), b})});
  if (name == "pow" && terms[b].is_number()) return power(a, b);
  return -1;
}

int Algebra::power(int base, int exponent) {
  const double value = terms[exponent].number;
  if (std::abs(value) > 8 || 2 * value != std::round(2 * value)) return -1;
  if (value < 0) return apply("/", {number(1), power(base, number(-value))});
  if (value < 1) return value == 0 ? number(1) : apply("sqrt", {base});
  return apply("*", {base, power(base, number(value - 1))});
}

int Algebra::lowered(const std::string &name, const TermList &arguments) {
  const int a = arguments.front(), b = arguments.back(), zero = number(0), one = number(1);
  const auto negated = [&](int condition) { return apply("==", {condition, zero}); };
  if (name == ">") return apply("<", {b, a});
  if (name == "<=" || name == ">=") return negated(apply(name == "<=" ? ">" : "<", {a, b}));
  if (name == "!=") return negated(apply("==", {a, b}));
  if (name == "&&") return apply("if", {a, negated(negated(b)), zero});
  if (name == "||") return apply("if", {a, one, negated(negated(b))});
  if (name == "sign") return apply("-", {apply("<", {zero, a}), apply("<", {a, zero})});
  if (name == "sum" || name == "avg") return apply("+", {a, b});
  return apply("*", {number(name == "ln" ? 1 : name == "log2" ? M_LOG2E : M_LOG10E), apply("log", {a})});
}

TermList Algebra::replaced(TermList roots, const Replacement &replacement) {
  std::map<int, int> now;
  for (const int term : terms.needed_by(roots)) {
    TreeNode node = terms[term];
    for (int &argument : node.arguments) argument = now[argument];
    int result = -1;
    if (node.input >= 0) result = replacement(static_cast<Input>(uses(term)), index_of(term));
    if (node.operation) result = apply(name_of(node.operation), node.arguments);
    now[term] = result < 0 ? term : result;
  }
  for (int &root : roots) root = now[root];
  return roots;
}

int Algebra::mirrored(int term) {
  const auto swapped = [&](Input kind, int i) {
    return kind == own ? input(other, i) : kind == other ? input(own, i) : -1;
  };
  return replaced({term}, swapped)[0];
}

TermList Algebra::along_axis(const TermList &roots, int d) {
  return replaced(roots, [&](Input kind, int i) { return kind == normal ? number(i == d ? 1 : 0) : -1; });
}

}  // namespace crkfr
