// Writes an evaluation as C++.
#include "crkfr/formulas/evaluation.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {

/// Each use has a number of its own, so that the code stays the same where two numbers happen to be equal.
std::string Evaluation::name_of(int term, const std::map<int, std::string> &names, bool is_divisor) {
  if (varies(term)) return names.at(term);
  uniforms.push_back({term, is_divisor});
  return fmt::format("input.numbers[{}]", uniforms.size() - 1);
}

std::string Evaluation::code_of(const Step &step, std::map<int, std::string> &names) {
  const TreeNode &term = tree[step.terms[0]];
  const bool multiplies = term.operation == operation_named("/") && !varies(term.arguments[1]);
  std::vector<std::string> arguments;
  for (const int argument : term.arguments)
    arguments.push_back(name_of(argument, names, multiplies && !varies(argument)));
  const std::string name = fmt::format("t{}", names.size());
  names[step.terms[0]] = name;
  if (!step.on_lanes) {
    looked_up.push_back(step.terms[0]);
    return fmt::format(
        "  Simd {0};\n  {{ const Simd of[] = {{{1}}}; has_values &= input.look_up(input.context, {2}, of, {0}); }}\n",
        name, fmt::join(arguments, ", "), looked_up.size() - 1);
  }
  arguments.resize(3, std::string(arguments[0]));
  return fmt::format("  const Simd {} = [](Simd a, Simd b, Simd c) -> Simd {{ return {}; }}({});\n", name,
                     (multiplies ? operation_named("*") : term.operation)->code, fmt::join(arguments, ", "));
}

std::string Evaluation::code(const std::vector<int> &columns) {
  uniforms.clear();
  looked_up.clear();
  std::map<int, std::string> names;
  for (const Load &load : loads)
    names[load.term] =
        fmt::format("{}[node][{}]", std::array{"points", "variables", "given"}.at(load.source), load.column);
  std::string text;
  for (const Step &step : per_point) text += code_of(step, names);
  for (const int v : columns) text += fmt::format("  results[node][{}] = {};\n", v, name_of(roots[v], names));
  uniform_values.resize(uniforms.size());
  set_time(0);
  return fmt::format(
      "(const FormulaInput &input, ConstNodes points, ConstNodes variables, ConstNodes given, Nodes results) {{\n"
      "bool has_values = true;\nfor (int node = 0; node < results.n_nodes(); ++node) {{\n{}}}\nreturn "
      "has_values;\n}}\n",
      text);
}

void Evaluation::set_uniform_values() {
  for (std::size_t i = 0; i < uniforms.size(); ++i) {
    const double value = numbers[uniforms[i].term];
    uniform_values[i] = Simd(static_cast<Real>(uniforms[i].is_divisor ? 1 / value : value));
  }
}

bool Evaluation::look_up(const void *context, int number, const Simd *arguments, Simd &value) {
  const auto &evaluation = *static_cast<const Evaluation *>(context);
  const TreeNode &term = evaluation.tree[evaluation.looked_up[number]];
  if (term.table) return !any(isnan(value = term.table->on_lanes(arguments)));
  const int count = static_cast<int>(term.arguments.size());
  static std::vector<double> at;
  at.resize(count);
  for (int l = 0; l < lanes; ++l) {
    for (int i = 0; i < count; ++i) at[i] = lane(arguments[i], l);
    lane(value, l) = static_cast<Real>(noise(at.data(), count));
  }
  return !any(isnan(value));
}

}  // namespace crkfr
