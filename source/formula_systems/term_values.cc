#include "crkfr/formula_systems/term_values.h"

#include "crkfr/numerics/dual.h"

namespace crkfr {
namespace {

/// A value with its derivatives by an operation's arguments.
using Partial = Sacado::Fad::Exp::SFad<double, 3>;

Partial logarithmic_mean(const Partial &a, const Partial &b) {
  const bool is_close = std::abs(a.val() - b.val()) < 1e-5 * std::abs(a.val());
  Partial result = is_close ? Partial((a + b) / 2) : Partial((a - b) / log(a / b));
  result.val() = logarithmic_mean_of(a.val(), b.val());
  return result;
}

Partial apply(const std::string &name, const Partial &a, const Partial &b, const Partial &c) {
  using Function = Partial (*)(const Partial &, const Partial &, const Partial &);
  // clang-format off
#define OF(value) []([[maybe_unused]] const Partial &a, [[maybe_unused]] const Partial &b, [[maybe_unused]] const Partial &c) -> Partial { return value; }
  static const std::map<std::string, Function> functions = {
      {"+", OF(a + b)},        {"-", OF(a - b)},        {"*", OF(a * b)},        {"/", OF(a / b)},
      {"<", OF(a < b ? 1 : 0)}, {"==", OF(a.val() == b.val() ? 1 : 0)},          {"if", OF(a.val() == 0 ? c : b)},
      {"min", OF(b < a ? b : a)}, {"max", OF(a < b ? b : a)}, {"abs", OF(abs(a))}, {"pow", OF(pow(a, b))},
      {"sqrt", OF(sqrt(a))},   {"exp", OF(exp(a))},     {"log", OF(log(a))},     {"logmean", OF(logarithmic_mean(a, b))},
      {"sin", OF(sin(a))},     {"cos", OF(cos(a))},     {"tan", OF(tan(a))},
      {"asin", OF(asin(a))},   {"acos", OF(acos(a))},   {"atan", OF(atan(a))},
      {"sinh", OF(sinh(a))},   {"cosh", OF(cosh(a))},   {"tanh", OF(tanh(a))}};
#undef OF
  // clang-format on
  return functions.at(name)(a, b, c);
}

TermValue of_operation(const FormulaSystem &system, const TreeNode &node, const std::vector<TermValue> &values) {
  std::array<Partial, 3> arguments = {0., 0., 0.};
  for (std::size_t i = 0; i < node.arguments.size(); ++i)
    arguments[i] = Partial(3, static_cast<int>(i), values[node.arguments[i]].value);
  // A constant exponent must not bring in the logarithm of a negative base.
  const std::string &name = Algebra::name_of(node.operation);
  const Partial result = name == "pow" && system.algebra.is_constant(node.arguments[1])
                             ? Partial(pow(arguments[0], arguments[1].val()))
                             : apply(name, arguments[0], arguments[1], arguments[2]);
  TermValue sum = {result.val(), 0, std::abs(result.val())};
  for (std::size_t i = 0; i < node.arguments.size(); ++i) {
    const TermValue &argument = values[node.arguments[i]];
    const double partial = result.dx(static_cast<int>(i));
    // Skipping the zeros keeps out the NaN of a branch that is not taken.
    if (partial != 0 && argument.derivative != 0) sum.derivative += partial * argument.derivative;
    if (partial != 0 && argument.sensitivity != 0) sum.sensitivity += std::abs(partial) * argument.sensitivity;
  }
  return sum;
}

TermValue of_input(const FormulaSystem &system, int term, const TermInputs &inputs) {
  const int i = system.algebra.index_of(term);
  const auto at = [&](const Numbers &values, const Numbers &changes) -> TermValue {
    return {values.at(i), changes.empty() ? 0 : changes[i], std::abs(values[i])};
  };
  switch (system.algebra.uses(term)) {
    case Algebra::own: return at(inputs.own, inputs.own_change);
    case Algebra::other: return at(inputs.other, inputs.other_change);
    case Algebra::gradient: return {std::cos(i), 0, 1};
    case Algebra::normal: return at(inputs.normal, {});
    default: return {system.constants.at(i).second, 0, 0};
  }
}

}  // namespace

std::vector<TermValue> evaluate(const FormulaSystem &system, const TermList &terms, const TermInputs &inputs) {
  const Tree &tree = system.algebra.tree();
  std::vector<TermValue> values(tree.size()), results;
  for (const int term : tree.needed_by(terms)) {
    const TreeNode &node = tree[term];
    values[term] = node.operation    ? of_operation(system, node, values)
                   : node.input >= 0 ? of_input(system, term, inputs)
                                     : TermValue{node.number, 0, 0};
  }
  for (const int term : terms) results.push_back(values[term]);
  return results;
}

}  // namespace crkfr
