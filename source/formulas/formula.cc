#include "crkfr/formulas/formula.h"

#include "crkfr/formulas/expression.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <optional>

namespace crkfr {
namespace {

const std::vector<std::string> coordinates = {"x", "y", "z", "t"};

bool contains(const std::vector<std::string> &names, const std::string &name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

Failure unknown_name(const Formula &formula, const std::string &name, std::vector<std::string> known) {
  known.erase(std::remove(known.begin(), known.end(), ""), known.end());
  known.emplace_back("pi");
  const std::string near = suggestion(name, known);
  // Many keys refuse some coordinates afterwards.
  const auto others_end =
      std::remove_if(known.begin(), known.end(), [](const auto &each) { return contains(coordinates, each); });
  const char *tail = others_end == known.end() ? "." : ", beside the coordinates that this key allows.";
  known.erase(others_end, known.end());
  return bad_input(fmt::format("{}: in {}, the name {} is unknown here.{}", formula.where, in_quotes(formula.text),
                               in_quotes(name), near.empty() ? " The known ones are " + listed(known) + tail : near));
}

std::vector<std::string> with_names_of(const Definitions &definitions, std::vector<std::string> names) {
  for (const Definitions::Definition &definition : definitions.all) names.push_back(definition.name);
  return names;
}

std::vector<std::string> constants_of(const Definitions &definitions) {
  std::vector<std::string> names;
  for (const Definitions::Definition &definition : definitions.all)
    if (definition.is_constant) names.push_back(definition.name);
  return names;
}

std::vector<std::string> joined(std::vector<std::string> first, const std::vector<std::string> &second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Adds formulas to a tree, with the definitions that they need.
struct Builder {
  std::vector<int> add(const std::vector<Formula> &formulas) {
    std::vector<int> roots(formulas.size());
    for (std::size_t i = 0; i < roots.size(); ++i) roots[i] = add(formulas[i], formulas[i]);
    return roots;
  }

  /// `user` is the key that leads here.
  int add(const Formula &formula, const Formula &user) {
    return Expression(formula, definitions.tables).add_to(tree, [&](const std::string &name) {
      const Definitions::Definition *definition = definitions.find(name);
      if (definition && contains(inputs, name))
        throw bad_input(user.where + ": " + in_quotes(name) +
                        " is both a definition and a variable. Rename the definition.");
      if (const int i = inputs.rend() - std::find(inputs.rbegin(), inputs.rend(), name) - 1; i >= 0)
        return tree.add(TreeNode::of_input(i));
      if (!definition) throw unknown_name({formula.text, user.where}, name, with_names_of(definitions, inputs));
      const auto [entry, is_new] = defined.emplace(name, -1);
      if (is_new) entry->second = add(definition->formula, user);
      if (entry->second < 0) throw bad_input(user.where + ": " + in_quotes(name) + " is defined by itself.");
      return entry->second;
    });
  }

  const Definitions &definitions;
  std::vector<std::string> inputs;
  Tree &tree;
  /// The root of each definition, or −1 while it is being added.
  std::map<std::string, int> defined = {};
};

/// Writes travelling waves such as sin(k x − ω t) so that no sine is left that depends on both place and time.
class WaveSplitter {
 public:
  explicit WaveSplitter(Tree &formulas) : tree(formulas), twins(tree.size()), phases(tree.size()) {}

  /// Adds terms with the same values as these roots, by the sine's and the cosine's addition theorems.
  std::vector<int> split(std::vector<int> roots) {
    for (const int i : tree.needed_by(roots)) visit(i);
    for (int &root : roots) root = twins[root];
    return roots;
  }

 private:
  /// Two terms whose sum is a third.
  struct Phase {
    int place, time;
  };

  void visit(int i) {
    phases[i] = phase_of(i);
    TreeNode term = tree[i];
    const bool is_sine = is(term, "sin"), is_mixed = term.dependence == (TreeNode::on_place | TreeNode::on_time);
    if (const auto phase = is_sine || is(term, "cos") ? phases[term.arguments[0]] : std::nullopt; phase && is_mixed) {
      const auto product = [&](const char *of_place, const char *of_time) {
        return apply("*", {apply(of_place, {phase->place}), apply(of_time, {phase->time})});
      };
      twins[i] = is_sine ? apply("+", {product("sin", "cos"), product("cos", "sin")})
                         : apply("-", {product("cos", "cos"), product("sin", "sin")});
      return;
    }
    for (int &argument : term.arguments) argument = twins[argument];
    twins[i] = term.arguments == tree[i].arguments ? i : tree.add(term);
  }

  std::optional<Phase> phase_of(int i) {
    const TreeNode term = tree[i];
    const int zero = tree.add(TreeNode::of_number(0));
    if ((term.dependence & ~TreeNode::on_time) == 0) return Phase{zero, i};
    if (term.dependence == TreeNode::on_place) return Phase{i, zero};
    if (term.arguments.size() != 2) return std::nullopt;
    const int first = term.arguments[0], second = term.arguments[1];
    const std::optional<Phase> a = phases[first], b = phases[second];
    if (!a || !b) return std::nullopt;
    const auto on = [&](int x, int y) { return tree.add({term.operation, {x, y}}); };
    if (is(term, "+") || is(term, "-")) return Phase{on(a->place, b->place), on(a->time, b->time)};
    if ((is(term, "*") || is(term, "/")) && tree[second].is_number())
      return Phase{on(a->place, second), on(a->time, second)};
    if (is(term, "*") && tree[first].is_number()) return Phase{on(first, b->place), on(first, b->time)};
    return std::nullopt;
  }

  static bool is(const TreeNode &term, const char *name) { return term.operation == operation_named(name); }
  int apply(const char *name, std::vector<int> arguments) {
    return tree.add({operation_named(name), std::move(arguments)});
  }

  Tree &tree;
  std::vector<int> twins;
  std::vector<std::optional<Phase>> phases;
};

/// The largest terms in the place alone that cost more than to load them, the costliest first.
std::vector<int> find_place_terms(const Tree &tree, const std::vector<int> &roots) {
  std::vector<double> cost(tree.size());
  for (int i = 0; i < tree.size(); ++i) {
    cost[i] = tree[i].table ? 100 : tree[i].operation ? tree[i].operation->cost : 0;
    for (const int argument : tree[i].arguments) cost[i] += cost[argument];
  }
  const auto in_place_alone = [&](int i) { return tree[i].dependence == Formulas::on_place; };
  std::vector<int> parts;
  for (const int i : tree.needed_by(roots, [&](int term, int) { return !in_place_alone(term); }))
    if (in_place_alone(i) && cost[i] > 4) parts.push_back(i);
  std::stable_sort(parts.begin(), parts.end(), [&](int a, int b) { return cost[a] > cost[b]; });
  return parts;
}

/// Each takes memory at every node.
std::vector<int> choose_place_parts(const Tree &tree, const std::vector<int> &roots) {
  std::vector<int> parts = find_place_terms(tree, roots);
  parts.resize(std::min<std::size_t>(parts.size(), Formulas::max_place_parts));
  return parts;
}

/// A wave whose two parts are not kept would take two sines for one.
std::vector<int> choose_roots_from_parts(Tree &tree, const std::vector<int> &roots) {
  const std::vector<int> apart = WaveSplitter(tree).split(roots);
  return find_place_terms(tree, apart).size() <= Formulas::max_place_parts ? apart : roots;
}

}  // namespace

bool is_name(const std::string &text) {
  const auto allowed = [](unsigned char c) { return c < 128 && (std::isalnum(c) || c == '_'); };
  return !text.empty() && text.size() <= 64 && std::all_of(text.begin(), text.end(), allowed) && !std::isdigit(text[0]);
}

Definitions::Definitions(const Formula &list, Tables given_tables) : tables(std::move(given_tables)) {
  for (const std::string &item : split(list.text, ';')) {
    if (item.empty()) continue;
    const std::size_t equals = item.find('=');
    const std::string name = trimmed(item.substr(0, equals)), start = list.where + ": ";
    if (equals == std::string::npos || !is_name(name))
      throw bad_input(start + in_quotes(item) + " is not of the form 'name = formula'.");
    if (find(name)) throw bad_input(start + in_quotes(name) + " is defined twice.");
    if (contains(coordinates, name) || Expression::is_built_in(name) || tables.count(name) > 0)
      throw bad_input(start + in_quotes(name) + " has a meaning already. Choose another name.");
    if (all.size() == max_definitions)
      throw bad_input(fmt::format("{}there are more than the limit of {} definitions.", start, max_definitions));

    add(name, {trimmed(item.substr(equals + 1)), list.where + ", " + name});
  }
}

void Definitions::add(const std::string &name, const Formula &formula) {
  const std::vector<std::string> uses = Expression(formula, tables).names();
  const bool is_constant = std::all_of(uses.begin(), uses.end(),
                                       [&](const std::string &used) { return find(used) && find(used)->is_constant; });
  all.push_back({name, formula, uses, is_constant, is_constant ? number(formula) : 0});
}

const Definitions::Definition *Definitions::find(const std::string &name) const {
  const auto found = std::find_if(all.begin(), all.end(), [&](const Definition &known) { return known.name == name; });
  return found == all.end() ? nullptr : &*found;
}

void Definitions::check_names(const std::vector<std::string> &variables) const {
  std::vector<std::string> known = joined(coordinates, variables);
  for (const Definition &definition : all) {
    for (const std::string &used : definition.uses) {
      if (find(used) >= &definition)
        throw bad_input(definition.formula.where + ": " + in_quotes(used) + " is used before it is defined.");
      if (!contains(known, used)) throw unknown_name(definition.formula, used, known);
    }
    known.push_back(definition.name);
  }
}

double Definitions::number(const Formula &formula) const {
  Tree tree;
  const int root = Expression(formula, tables).add_to(tree, [&](const std::string &name) {
    const Definition *definition = find(name);
    if (!definition && !contains(coordinates, name)) throw unknown_name(formula, name, constants_of(*this));
    if (!definition || !definition->is_constant)
      throw bad_input(formula.where + ": a number is expected, but " + in_quotes(name) + " is not a constant.");
    return tree.add(TreeNode::of_number(definition->value));
  });
  double value = 0;
  Evaluation(tree, {root}).run(0, nullptr, nullptr, &value);
  if (!std::isfinite(value))
    throw bad_input(formula.where + ": " + in_quotes(formula.text) + " is not finite." +
                    GridTable::last_miss.describe());
  return value;
}

std::vector<std::string> Definitions::names_behind(const Formula &formula) const {
  std::vector<std::string> names = Expression(formula, tables).names();
  for (std::size_t i = 0; i < names.size(); ++i)
    if (const Definition *used = find(names[i]))
      for (const std::string &name : used->uses)
        if (!contains(names, name)) names.push_back(name);
  return names;
}

std::string Definitions::text_behind(const Formula &formula) const {
  std::string text = formula.text;
  for (const std::string &name : names_behind(formula))
    if (const Definition *used = find(name)) text += ", " + name + ": " + used->formula.text;
  return text;
}

Formulas::Formulas(const Definitions &definitions, const std::vector<Formula> &formulas,
                   const std::vector<std::string> &variables)
    : tables(definitions.tables),
      roots(Builder{definitions, joined(coordinates, variables), tree}.add(formulas)),
      roots_from_parts(choose_roots_from_parts(tree, roots)),
      place_parts(choose_place_parts(tree, roots_from_parts)) {}

bool Formulas::find_place_parts(ConstNodes points, Nodes parts) {
  of_parts.run(0, points, {}, {}, parts);
  return !GridTable::last_miss.table;
}

unsigned Formulas::dependence() const {
  unsigned all = 0;
  for (const int root : roots) all |= tree[root].dependence;
  return all;
}

}  // namespace crkfr
