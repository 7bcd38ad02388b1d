#include "crkfr/input/formulas/expression.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <cmath>

namespace crkfr {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_name_character(char c) { return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Fortran's 1d-3 becomes 1e-3.
void convert_exponents(std::string &text) {
  for (std::size_t i = 0; i < text.size();) {
    if (!is_digit(text[i])) {
      const bool in_name = is_name_character(text[i++]);
      while (in_name && is_name_character(text[i])) ++i;
      continue;
    }
    while (is_digit(text[i]) || text[i] == '.') ++i;
    if (text[i] != 'd' && text[i] != 'D') continue;
    if (is_digit(text[i + 1]) || ((text[i + 1] == '-' || text[i + 1] == '+') && is_digit(text[i + 2]))) text[i] = 'e';
  }
}

std::string plain(std::string text) {
  for (const auto &[from, to] : {std::pair("\u2212", "-"),
                                 {"\u2013", "-"},
                                 {"\u2011", "-"},
                                 {"\u00a0", " "},
                                 {"\u00d7", "*"},
                                 {"\u03c0", "pi"},
                                 {"**", "^"}})
    text = replaced(std::move(text), from, to);
  convert_exponents(text);
  // muParser wants a function's parenthesis right after its name.
  std::string result;
  for (const char c : text) {
    while (c == '(' && !result.empty() && result.back() == ' ') result.pop_back();
    result += c;
  }
  return result;
}

bool has_comma_between_digits(const std::string &text) {
  for (std::size_t i = 1; i + 1 < text.size(); ++i)
    if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1])) return true;
  return false;
}

void add_functions(mu::Parser &parser) {
  // muParser's own _pi has only 12 digits.
  parser.DefineConst("pi", M_PI);
  parser.DefineConst("_pi", M_PI);
  parser.DefineFun(
      "erf", +[](double x) { return std::erf(x); });
  parser.DefineFun(
      "erfc", +[](double x) { return std::erfc(x); });
  parser.DefineFun(
      "floor", +[](double x) { return std::floor(x); });
  parser.DefineFun(
      "ceil", +[](double x) { return std::ceil(x); });
  parser.DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
  parser.DefineFun(
      "mod", +[](double x, double y) { return x - y * std::floor(x / y); });
  parser.DefineFun(
      "if", +[](double condition, double a, double b) { return condition != 0 ? a : b; });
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

}  // namespace

Expression::Expression(Formula source) : formula(std::move(source)), parser(prototype()) {
  if (formula.text.size() > max_formula_length)
    throw bad_input(
        fmt::format("{}: the formula is longer than the limit of {} characters.", formula.where, max_formula_length));
  const std::string text = plain(formula.text);
  if (text.empty()) throw bad_input(formula.where + ": a value is missing.");
  check_characters(text);
  // When muParser folds constants, it truncates the operands of && and ||, so that 0.5 would be false.
  if (text.find_first_of("&|") != std::string::npos) parser.EnableOptimizer(false);
  try {
    parser.SetExpr(text);
    for (const auto &[name, address] : parser.GetUsedVar()) used_names.push_back(name);
  } catch (const mu::ParserError &muparser_error) {
    throw syntax_error(muparser_error);
  }
  for (const std::string &name : used_names)
    if (const std::string word = folded(name); word == "nan" || word == "inf" || word == "infinity")
      throw error(in_quotes(name) + " is not a finite number");
}

void Expression::check_characters(const std::string &text) const {
  int depth = 0, branches = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    depth += (c == '(') - (c == ')');
    branches += c == '?';
    if (depth > max_formula_depth || branches > 10 * max_formula_depth)
      throw error(fmt::format("the nesting is deeper than the limit of {}", max_formula_depth));
    if (c == '{' || c == '}') throw error("braces are not allowed; use parentheses");
    if (c == '"') throw error("quotes are not allowed");
    if ((c & 0x80) != 0) throw error("only plain ASCII characters are allowed");
    if (c == ',' && depth == 0) throw error("one value is expected, but there is a comma");
    // muParser would take this as an assignment.
    if (c == '=' && text[i + 1] != '=' && (i == 0 || std::string_view("<>!=").find(text[i - 1]) == std::string::npos))
      throw error("'=' is not allowed; compare with '=='");
  }
}

double Expression::evaluate_first() {
  try {
    return parser.Eval();
  } catch (const mu::ParserError &muparser_error) {
    throw syntax_error(muparser_error);
  }
}

bool Expression::is_built_in(const std::string &name) {
  return prototype().GetFunDef().count(name) > 0 || prototype().GetConst().count(name) > 0;
}

Failure Expression::error(const std::string &cause) const {
  const bool comma = has_comma_between_digits(formula.text);
  return bad_input(formula.where + ": in " + in_quotes(formula.text) + ", " + cause + "." +
                   (comma ? " If that is a decimal comma, write a point." : ""));
}

Failure Expression::syntax_error(const mu::ParserError &muparser_error) const {
  if (muparser_error.GetCode() == mu::ecUNEXPECTED_PARENS) {
    // An unknown function looks to muParser like a variable before a parenthesis.
    const std::string &text = parser.GetExpr();
    std::vector<std::string> functions;
    for (const auto &[name, callback] : parser.GetFunDef()) functions.push_back(name);
    for (std::size_t end = text.find('('); end != std::string::npos; end = text.find('(', end + 1)) {
      std::size_t start = end;
      while (start > 0 && is_name_character(text[start - 1])) --start;
      const std::string name = text.substr(start, end - start);
      if (!name.empty() && !is_digit(name[0]) && !is_built_in(name))
        return error(in_quotes(name) + " is an unknown function; the nearest is " +
                     in_quotes(nearest(name, functions)));
    }
  }
  std::string cause = muparser_error.GetMsg().substr(0, 160);
  if (!cause.empty() && cause.back() == '.') cause.pop_back();
  return error("the formula is not valid: " + cause);
}

}  // namespace crkfr
