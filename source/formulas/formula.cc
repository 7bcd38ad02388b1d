#include "crkfr/formulas/formula.h"

#include "crkfr/formulas/expression.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <set>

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
  return bad_input(fmt::format("{}: in {}, the name {} is unknown here.{}", formula.where, in_quotes(formula.text),
                               in_quotes(name), near.empty() ? " The known ones are " + listed(known) + "." : near));
}

std::vector<std::string> with_names_of(const Definitions &definitions, std::vector<std::string> names) {
  for (const Definitions::Definition &definition : definitions.all) names.push_back(definition.name);
  return names;
}

std::vector<std::string> joined(std::vector<std::string> first, const std::vector<std::string> &second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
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
  Expression expression(formula, tables);
  GridTable::last_miss = {};
  for (const std::string &name : expression.names()) {
    const Definition *definition = find(name);
    if (!definition && !contains(coordinates, name)) throw unknown_name(formula, name, with_names_of(*this, {}));
    if (!definition || !definition->is_constant)
      throw bad_input(formula.where + ": a number is expected, but " + in_quotes(name) + " is not a constant.");
    expression.fix(name, definition->value);
  }
  const double value = expression.evaluate_first();
  if (!std::isfinite(value))
    throw bad_input(formula.where + ": " + in_quotes(formula.text) + " is not finite." +
                    GridTable::last_miss.describe());
  return value;
}

struct Formulas::Program {
  struct Value : FormulaValue {
    Value() : FormulaValue() { fill(0); }

    unsigned dependence = 0;
    bool is_used = false;
  };
  struct Instruction {
    Expression *expression;
    Value *result;
  };

  /// Compiles a formula after the definitions that it needs. `user` is the key that leads here.
  Value &compile(const Formula &formula, const Formula &user) {
    Expression &expression = expressions.emplace_back(formula, definitions->tables);
    Value &result = values.emplace_back();
    for (const std::string &name : expression.names()) {
      Value &used = look_up(name, formula, user);
      used.is_used = true;
      result.dependence |= used.dependence;
      if (used.dependence == 0)
        expression.fix(name, used.number);
      else
        expression.bind(name, used);
    }
    result.fill(expression.evaluate_first());
    if (result.dependence != 0) (result.dependence == on_time ? per_time : per_point).push_back({&expression, &result});
    return result;
  }

  Value &look_up(const std::string &name, const Formula &formula, const Formula &user) {
    const Definitions::Definition *definition = definitions->find(name);
    if (definition && contains(inputs, name))
      throw bad_input(user.where + ": " + in_quotes(name) +
                      " is both a definition and a variable. Rename the definition.");
    if (const auto found = named.find(name); found != named.end()) return *found->second;
    if (!definition) throw unknown_name({formula.text, user.where}, name, with_names_of(*definitions, inputs));
    if (!open.insert(name).second) throw bad_input(user.where + ": " + in_quotes(name) + " is defined by itself.");
    return *(named[name] = &compile(definition->formula, user));
  }

  void set_time(double now) {
    if (time->number == now) return;
    time->fill(now);
    for (const auto &[expression, result] : per_time) result->fill(expression->evaluate());
  }

  const Definitions *definitions;  ///< while compiling
  std::vector<std::string> inputs;
  // Deques, since muParser keeps the addresses.
  std::deque<Expression> expressions;
  std::deque<Value> values;
  std::map<std::string, Value *> named;
  /// The definitions that have been begun.
  std::set<std::string> open;

  std::vector<Instruction> per_time, per_point;
  Value *time;
  /// The coordinates and variables that are read, by index.
  std::vector<std::pair<int, Value *>> used_inputs;
  SimdArray stack;
  std::vector<const Value *> results;
  unsigned dependence = 0;
};

Formulas::Formulas(const Definitions &definitions, const std::vector<Formula> &formulas,
                   const std::vector<std::string> &variables)
    : program(std::make_unique<Program>()) {
  program->definitions = &definitions;
  program->inputs = joined(coordinates, variables);
  for (const std::string &name : program->inputs) {
    const std::size_t index = program->values.size();
    Program::Value &input = program->values.emplace_back();
    input.dependence = index < 3 ? on_place : index == 3 ? on_time : on_variables;
    program->named[name] = &input;
  }
  for (const Formula &formula : formulas) {
    Program::Value &result = program->compile(formula, formula);
    program->results.push_back(&result);
    program->dependence |= result.dependence;
  }
  program->time = program->named["t"];
  for (std::size_t index = 0; index < program->inputs.size(); ++index)
    if (Program::Value &input = program->values[index]; input.is_used && input.dependence != on_time)
      program->used_inputs.emplace_back(index, &input);
}

Formulas::~Formulas() = default;

unsigned Formulas::dependence() const { return program->dependence; }
unsigned Formulas::dependence(int formula) const { return program->results[formula]->dependence; }

bool Formulas::uses_variable(int index) const { return program->values[coordinates.size() + index].is_used; }

void Formulas::evaluate(const Coordinates &point, double time, const double *variables, double *values) {
  program->set_time(time);
  for (const auto &[index, input] : program->used_inputs)
    input->number = index < 3 ? point[index] : variables[index - 4];
  for (const auto &[expression, result] : program->per_point) result->number = expression->evaluate();
  for (const Program::Value *result : program->results) *values++ = result->number;
}

void Formulas::evaluate(const Simd *point, double time, const Simd *variables, Simd *values) {
  program->set_time(time);
  for (const auto &[index, input] : program->used_inputs)
    input->block[0] = index < 3 ? point[index] : variables[index - 4];
  for (const auto &[expression, result] : program->per_point)
    expression->evaluate_all_lanes<1>(program->stack, result->block.data());
  for (const Program::Value *result : program->results) *values++ = result->block[0];
}

void Formulas::evaluate(ConstNodes points, double time, ConstNodes variables, Nodes values) {
  program->set_time(time);
  for (int first = 0; first < values.n_nodes(); first += nodes_per_block) {
    const int count = std::min(nodes_per_block, values.n_nodes() - first);
    for (const auto &[index, input] : program->used_inputs) {
      const ConstNodes column = index < 3 ? points.columns(index, 1) : variables.columns(index - 4, 1);
      for (int i = 0; i < count; ++i) input->block[i] = *column[first + i];
    }
    for (const auto &[expression, result] : program->per_point)
      expression->evaluate_all_lanes<nodes_per_block>(program->stack, result->block.data());
    for (int v = 0; v < values.width(); ++v)
      for (int i = 0; i < count; ++i) values[first + i][v] = program->results[v]->block[i];
  }
}

}  // namespace crkfr
