#include "crkfr/formula_systems/scope.h"

#include "crkfr/formulas/expression.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

const Operations &own_functions() {
  const auto with = [](int arity) { return Operation{arity, 1, nullptr, nullptr}; };
  static const Operations all = {{"other", with(1)},
                                 {"mean", with(1)},
                                 {"logmean", with(1)},
                                 {"dot", with(2)},
                                 {"cross", with(2)},
                                 {"norm", with(1)},
                                 {"vector", with(Operation::any_number)}};
  return all;
}

const Operations &with_gradients() {
  static const Operations all = [] {
    Operations functions = own_functions();
    for (const char *name : {"grad", "div"}) functions.insert({name, {1, 1, nullptr, nullptr}});
    return functions;
  }();
  return all;
}

Failure mistake(const Formula &formula, const std::string &cause) {
  return bad_input(formula.where + ": in " + in_quotes(formula.text) + ", " + cause);
}

bool is_coordinate(const std::string &name) { return name == "x" || name == "y" || name == "z" || name == "t"; }

}  // namespace

std::string component_name(const std::string &vector, int component) { return vector + "_" + "xyz"[component]; }

std::vector<Statement> statements_of(const Formula &list) {
  std::vector<Statement> statements;
  for (const std::string &item : split(bare_value(list.text), ';')) {
    const std::size_t equals = item.find('=');
    const std::string name = trimmed(item.substr(0, equals));
    if (equals != std::string::npos && is_name(name) && item[equals + 1] != '=')
      statements.push_back({name, {trimmed(item.substr(equals + 1)), list.where + ", " + name}});
    else if (!item.empty())
      statements.push_back({"", {item, list.where}});
  }
  return statements;
}

Scope::Scope(Algebra &target, const Definitions &users_definitions, int dimension)
    : algebra(target), definitions(users_definitions), dim(dimension) {}

bool Scope::is_reserved(const std::string &name) {
  const bool is_normal = name == "n" || name == "n_x" || name == "n_y" || name == "n_z";
  return is_normal || is_coordinate(name) || own_functions().count(name) > 0 || Expression::is_built_in(name);
}

void Scope::define(const std::string &name, const TermList &value) {
  names[name] = value;
  expanded.clear();
  for (std::size_t c = 0; c < value.size() && value.size() > 1; ++c)
    names[component_name(name, static_cast<int>(c))] = {value[c]};
}

void Scope::define_helper(const Statement &statement) {
  if (is_reserved(statement.name) || definitions.find(statement.name))
    throw bad_input(statement.formula.where + ": this name has a meaning already. Choose another.");
  define(statement.name, read(statement.formula));
  helpers->erase(statement.name);
  helpers->insert({statement.name, {statement, false}});
}

void Scope::refuse_unused_helpers(const std::vector<std::string> &variables) const {
  for (const auto &[name, helper] : *helpers)
    if (!helper.is_used)
      throw bad_input(helper.statement.formula.where +
                      ": this is no variable, and no later formula uses it as a helper." + suggestion(name, variables));
}

TermList Scope::read(const Formula &formula) {
  return Expression(formula, definitions.tables, has_gradients ? with_gradients() : own_functions())
      .fold<TermList>([&](const std::string &name) { return meaning(name, formula); },
                      [&](double number) { return TermList{algebra.number(number)}; },
                      [&](const std::string &name, const auto &arguments) { return apply(name, arguments, formula); });
}

void Scope::note_use(const std::string &name) {
  for (auto &[known, helper] : *helpers)
    for (int c = 0; c < static_cast<int>(dim); ++c)
      if (known == name || component_name(known, c) == name || component_name(name, c) == known) helper.is_used = true;
}

std::optional<TermList> Scope::look_up(const std::string &name) const {
  if (const auto found = names.find(name); found != names.end()) return found->second;
  TermList vector;
  for (int c = 0; c < static_cast<int>(dim); ++c) {
    const auto component = names.find(component_name(name, c));
    if (component == names.end() || component->second.size() > 1) return std::nullopt;
    vector.push_back(component->second[0]);
  }
  return vector;
}

/// Reads the text that a name stands for, in this scope.
TermList Scope::expand(const std::string &name, const std::string &text, const Formula &user) {
  if (const auto [entry, is_new] = expanded.insert({name, {}}); !is_new) {
    if (entry->second.empty()) throw mistake(user, in_quotes(name) + " is defined by itself.");
    return entry->second;
  }
  TermList value = read({text, user.where + ", through " + name});
  return expanded[name] = value;
}

TermList Scope::meaning(const std::string &name, const Formula &formula) {
  const Definitions::Definition *definition = definitions.find(name);
  note_use(name);
  if (const std::optional<TermList> value = look_up(name)) {
    if (definition) throw mistake(formula, in_quotes(name) + " is also a definition. Rename the definition.");
    return *value;
  }
  if (definition && definition->is_constant)
    return {algebra.input(Algebra::definition, static_cast<int>(definition - definitions.all.data()))};
  if (definition) return expand(name, definition->formula.text, formula);
  if (helpers->count(name) > 0) return expand(name, helpers->at(name).statement.formula.text, formula);
  if (is_coordinate(name))
    throw mistake(formula, in_quotes(name) +
                               " cannot be used. What depends on the place or the time is a field under System/Given.");
  std::vector<std::string> known;
  for (const auto &[other, value] : names) known.push_back(other);
  for (const Definitions::Definition &other : definitions.all) known.push_back(other.name);
  const std::string near = suggestion(name, known);
  throw mistake(formula, "the name " + in_quotes(name) + " is unknown here." +
                             (near.empty() ? " The known ones are " + listed(known) + "." : near));
}

TermList Scope::apply(const std::string &name, const std::vector<TermList> &arguments, const Formula &formula) {
  if (name == "other" || name == "mean" || name == "logmean") return between_nodes(name, arguments[0], formula);
  if (name == "dot" || name == "cross" || name == "norm")
    return of_vectors(name, arguments[0], arguments.back(), formula);
  if (name == "grad" || name == "div") return of_gradients(name, arguments[0], formula);
  if (name == "vector") {
    TermList vector;
    for (const TermList &component : arguments) vector.insert(vector.end(), component.begin(), component.end());
    if (arguments.size() != dim || vector.size() != dim)
      throw mistake(formula, fmt::format("'vector' takes {} scalars, one for each direction.", dim));
    return vector;
  }
  const auto table = definitions.tables.find(name);
  if (table != definitions.tables.end() && look_up_table) {
    TermList place;
    for (const TermList &argument : arguments) place.push_back(argument[0]);
    return {look_up_table(*table->second, place)};
  }
  if (!Algebra::can_apply(name))
    throw mistake(formula, (table != definitions.tables.end() ? "a table" : in_quotes(name)) +
                               " cannot be used in a system. It can in constant Definitions and in System/Given.");
  return by_component(name, arguments, formula);
}

TermList Scope::between_nodes(const std::string &name, const TermList &value, const Formula &formula) {
  if (name == "logmean" && value.size() > 1) throw mistake(formula, "'logmean' takes a positive scalar, not a vector.");
  TermList result;
  for (const int own : value) {
    if (algebra.uses(own) & Algebra::primitive) throw mistake(formula, in_quotes(name) + " needs a pair of nodes.");
    const int other = algebra.mirrored(own);
    result.push_back(name == "other"     ? other
                     : name == "logmean" ? algebra.apply(name, {own, other})
                                         : algebra.apply("*", {algebra.number(0.5), algebra.apply("+", {own, other})}));
  }
  return result;
}

TermList Scope::of_gradients(const std::string &name, const TermList &value, const Formula &formula) {
  if (value.size() != (name == "grad" ? 1 : dim))
    throw mistake(formula, name == "grad" ? "'grad' takes a scalar, such as one component of a vector."
                                          : "'div' takes a vector.");
  const auto derivative = [&](int quantity, std::size_t d) {
    if ((algebra.uses(quantity) & ~(Algebra::own | Algebra::definition)) != 0)
      throw mistake(formula, in_quotes(name) + " takes a function of the variables, with no n and no gradient in it.");
    const auto place = std::find(differentiated.begin(), differentiated.end(), quantity) - differentiated.begin();
    if (place == static_cast<long>(differentiated.size())) differentiated.push_back(quantity);
    return algebra.input(Algebra::gradient, static_cast<int>(place * dim + d));
  };
  TermList result(name == "grad" ? dim : 1, algebra.number(0));
  for (std::size_t d = 0; d < dim; ++d)
    result[d % result.size()] = algebra.apply("+", {result[d % result.size()], derivative(value[d % value.size()], d)});
  return result;
}

TermList Scope::of_vectors(const std::string &name, const TermList &a, const TermList &b, const Formula &formula) {
  if (a.size() != dim || b.size() != dim)
    throw mistake(formula, in_quotes(name) + " takes vectors, but gets a scalar.");
  const auto times = [&](std::size_t i, std::size_t j) { return algebra.apply("*", {a[i], b[j]}); };
  const auto turn = [&](int i, int j) { return algebra.apply("-", {times(i, j), times(j, i)}); };
  if (name == "cross") return dim == 2 ? TermList{turn(0, 1)} : TermList{turn(1, 2), turn(2, 0), turn(0, 1)};
  int sum = times(0, 0);
  for (std::size_t c = 1; c < dim; ++c) sum = algebra.apply("+", {sum, times(c, c)});
  return {name == "dot" ? sum : algebra.apply("sqrt", {sum})};
}

/// Vectors may be added, scaled and chosen between. The number 0 is a vector too.
TermList Scope::by_component(const std::string &name, const std::vector<TermList> &arguments, const Formula &formula) {
  const auto is_vector = [&](std::size_t i) { return arguments[i].size() > 1; };
  const auto counts_as_vector = [&](std::size_t i) { return is_vector(i) || arguments[i][0] == algebra.number(0); };
  const bool has_vector =
      std::any_of(arguments.begin(), arguments.end(), [](const TermList &a) { return a.size() > 1; });
  if (has_vector && name == "*" && is_vector(0) && is_vector(1))
    throw mistake(formula, "two vectors are multiplied. Write dot(a, b) or cross(a, b).");
  if (has_vector && (name == "+" || name == "-") && !(counts_as_vector(0) && counts_as_vector(1)))
    throw mistake(formula, "a scalar and a vector are added. Is a factor n missing?");
  const bool takes_vectors = name == "*" || name == "+" || name == "-" || (name == "/" && !is_vector(1)) ||
                             (name == "if" && !is_vector(0) && counts_as_vector(1) && counts_as_vector(2));
  if (has_vector && !takes_vectors)
    throw mistake(formula, in_quotes(name == "pow"  ? "^"
                                     : name == "if" ? "?"
                                                    : name) +
                               " gets a vector where it needs a scalar. Use norm(v), dot(v, v) or a component.");
  TermList result(has_vector ? dim : 1);
  for (std::size_t c = 0; c < result.size(); ++c) {
    TermList scalars;
    for (const TermList &argument : arguments) scalars.push_back(argument[argument.size() > 1 ? c : 0]);
    result[c] = algebra.apply(name, scalars);
  }
  return result;
}

}  // namespace crkfr
