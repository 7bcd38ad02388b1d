#include "crkfr/formulas/expression.h"

#include "crkfr/formulas/noise.h"
#include "crkfr/formulas/syntax.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <cmath>

namespace crkfr {
namespace {

bool has_comma_between_digits(const std::string &text) {
  const auto is_digit = [&](std::size_t i) { return text[i] >= '0' && text[i] <= '9'; };
  for (std::size_t i = 1; i + 1 < text.size(); ++i)
    if (text[i] == ',' && is_digit(i - 1) && is_digit(i + 1)) return true;
  return false;
}

using Functions = std::map<std::string, double (*)(double)>;

/// deal.II's further functions. Parameter files may use these names for definitions too.
const Functions &unreserved_functions() {
  static const Functions functions = {{"int", [](double x) { return std::round(x); }},
                                      {"cot", [](double x) { return 1 / std::tan(x); }},
                                      {"sec", [](double x) { return 1 / std::cos(x); }},
                                      {"csc", [](double x) { return 1 / std::sin(x); }}};
  return functions;
}

void add_functions(mu::Parser &parser) {
  // muParser's own _pi has only 12 digits, and its inverse hyperbolic functions lose all of theirs.
  parser.DefineConst("pi", M_PI);
  parser.DefineConst("_pi", M_PI);
  const Functions functions = {
      {"asinh", [](double x) { return std::asinh(x); }}, {"acosh", [](double x) { return std::acosh(x); }},
      {"atanh", [](double x) { return std::atanh(x); }}, {"erf", [](double x) { return std::erf(x); }},
      {"erfc", [](double x) { return std::erfc(x); }},   {"floor", [](double x) { return std::floor(x); }},
      {"ceil", [](double x) { return std::ceil(x); }}};
  for (const auto &[name, function] : functions) parser.DefineFun(name, function);
  for (const auto &[name, function] : unreserved_functions()) parser.DefineFun(name, function);
  parser.DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
  parser.DefineFun(
      "mod", +[](double x, double y) { return x - y * std::floor(x / y); });
  parser.DefineFun(
      "if", +[](double condition, double a, double b) { return condition != 0 ? a : b; });
  parser.DefineFun("noise", noise);
}

void add_table(GridTable &table, mu::Parser &parser) {
  static const auto at = [](void *data, const Coordinates &point) { return (*static_cast<GridTable *>(data))(point); };
  if (table.dim() == 1)
    parser.DefineFunUserData(
        table.name, +[](void *data, double x) { return at(data, {x}); }, &table);
  if (table.dim() == 2)
    parser.DefineFunUserData(
        table.name,
        +[](void *data, double x, double y) {
          return at(data, {x, y});
        },
        &table);
  if (table.dim() == 3)
    parser.DefineFunUserData(
        table.name,
        +[](void *data, double x, double y, double z) {
          return at(data, {x, y, z});
        },
        &table);
}

const mu::Parser &prototype() {
  static const mu::Parser parser = [] {
    mu::Parser result;
    add_functions(result);
    define_lane_functions(result);
    return result;
  }();
  return parser;
}

const Arities &arities() {
  static const Arities all = [] {
    Arities result;
    for (const auto &[name, function] : prototype().GetFunDef()) result[name] = function.GetArgc();
    result.erase("rnd");
    return result;
  }();
  return all;
}

Arities arities_with(const Tables &tables) {
  Arities functions = arities();
  for (const auto &[name, table] : tables) functions[name] = table->dim();
  return functions;
}

constexpr const char *not_understood = "the formula is not valid";

}  // namespace

Expression::Expression(Formula source, Tables known_tables)
    : formula(std::move(source)), tables(std::move(known_tables)), parser(prototype()) {
  if (formula.text.size() > max_formula_length)
    throw bad_input(
        fmt::format("{}: the formula is longer than the limit of {} characters.", formula.where, max_formula_length));
  if (bare_value(formula.text).empty()) throw bad_input(formula.where + ": a value is missing.");
  try {
    for (const auto &[name, table] : tables) add_table(*table, parser);
    const std::string text = translate_formula(bare_value(formula.text), arities_with(tables));
    // When muParser folds constants, it truncates the operands of && and ||, so that 0.5 would be false.
    if (text.find_first_of("&|") != std::string::npos) parser.EnableOptimizer(false);
    parser.SetExpr(text);
    for (const auto &[name, address] : parser.GetUsedVar()) used_names.push_back(name);
  } catch (const SyntaxError &cause) {
    throw error(cause.what());
  } catch (const mu::ParserError &) {
    throw error(not_understood);
  }
}

double Expression::evaluate_first() {
  try {
    return parser.Eval();
  } catch (const mu::ParserError &) {
    throw error(not_understood);
  }
}

bool Expression::has_valid_syntax(const std::string &text, const Tables &tables) {
  try {
    return text.size() > max_formula_length || !translate_formula(text, arities_with(tables)).empty();
  } catch (const SyntaxError &) {
    return false;
  }
}

bool Expression::is_built_in(const std::string &name) {
  return (arities().count(name) > 0 && unreserved_functions().count(name) == 0 && name != "noise") ||
         prototype().GetConst().count(name) > 0;
}

bool Expression::is_function(const std::string &name) { return arities().count(name) > 0; }

Failure Expression::error(const std::string &cause) const {
  const bool comma = has_comma_between_digits(formula.text);
  return bad_input(formula.where + ": in " + in_quotes(formula.text) + ", " + cause + "." +
                   (comma ? " If that is a decimal comma, write a point." : ""));
}

}  // namespace crkfr
