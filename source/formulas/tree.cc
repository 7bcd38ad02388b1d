#include "crkfr/formulas/tree.h"

#include <cstring>

namespace crkfr {

double TreeNode::value_from(const std::function<double(int)> &value_of) const {
  static std::vector<double> values;
  values.resize(std::max<std::size_t>(3, arguments.size()));
  for (std::size_t i = 0; i < arguments.size(); ++i) values[i] = value_of(arguments[i]);
  if (table) return (*table)({values[0], values[1], values[2]});
  if (operation->on_numbers) return operation->on_numbers(values[0], values[1], values[2]);
  return noise(values.data(), static_cast<int>(arguments.size()));
}

int Tree::add(TreeNode term) {
  for (const int argument : term.arguments) term.dependence |= terms[argument].dependence;
  const auto is_number = [&](int i) { return terms[i].is_number(); };
  if (!term.arguments.empty() && std::all_of(term.arguments.begin(), term.arguments.end(), is_number)) {
    const double value = term.value_from([&](int i) { return terms[i].number; });
    // Whether a table's miss is a fault shows only when the branches are known.
    if (!term.table || !std::isnan(value)) term = TreeNode::of_number(value);
  } else if (term.operation == operation_named("pow") && is_number(term.arguments[1])) {
    const int base = term.arguments[0];
    const double exponent = terms[term.arguments[1]].number;
    if (exponent == 1) return base;
    if (exponent == 0.5 || exponent == 1.5) return add({operation_named(exponent < 1 ? "sqrt" : "^1.5"), {base}});
    if (exponent == 2 || exponent == 3 || exponent == 4)
      return add({operation_named("*"), {add({term.operation, {base, add(TreeNode::of_number(exponent - 1))}}), base}});
  }
  std::uint64_t bits = 0;
  std::memcpy(&bits, &term.number, sizeof(bits));
  const auto [entry, is_new] = indices.insert({{bits, term.input, term.operation, term.table, term.arguments}, size()});
  if (is_new) terms.push_back(std::move(term));
  return entry->second;
}

std::vector<int> Tree::needed_by(const std::vector<int> &roots, const std::function<bool(int, int)> &follows) const {
  std::vector<char> is_needed(size(), false);
  for (const int root : roots) is_needed[root] = true;
  std::vector<int> needed;
  for (int index = size() - 1; index >= 0; --index) {
    if (!is_needed[index]) continue;
    needed.push_back(index);
    for (int i = 0; i < static_cast<int>(terms[index].arguments.size()); ++i)
      if (!follows || follows(index, i)) is_needed[terms[index].arguments[i]] = true;
  }
  return {needed.rbegin(), needed.rend()};
}

}  // namespace crkfr
