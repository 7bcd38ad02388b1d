#include "crkfr/formulas/expression.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Its message continues the sentence "In this formula, …".
struct SyntaxError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_among(const std::string &token, std::initializer_list<const char *> options) {
  return std::find(options.begin(), options.end(), token) != options.end();
}

std::size_t end_of_token(const std::string &text, std::size_t i) {
  if (is_letter(text[i])) {
    while (is_letter(text[i]) || is_digit(text[i])) ++i;
    return i;
  }
  if (!is_digit(text[i]) && text[i] != '.')
    return i + (is_among(text.substr(i, 2), {"<=", ">=", "==", "!=", "&&", "||"}) ? 2 : 1);
  while (is_digit(text[i]) || text[i] == '.') ++i;
  if (!is_among(text.substr(i, 1), {"e", "E", "d", "D"})) return i;
  std::size_t end = text[i + 1] == '-' || text[i + 1] == '+' ? i + 2 : i + 1;
  if (!is_digit(text[end])) return i;
  while (is_digit(text[end])) ++end;
  return end;
}

/// The last token is empty.
std::vector<std::string> tokens_of(const std::string &text) {
  std::vector<std::string> tokens;
  for (std::size_t i = 0; (i = text.find_first_not_of(" \t\n", i)) != std::string::npos; i += tokens.back().size()) {
    const char c = text[i];
    if (c == '{' || c == '}') throw SyntaxError("braces are not allowed; use parentheses");
    if ((c & 0x80) != 0) throw SyntaxError("only plain ASCII characters are allowed");
    tokens.push_back(text.substr(i, end_of_token(text, i) - i));
    if (tokens.back() == "=") throw SyntaxError("'=' is not allowed; compare with '=='");
  }
  tokens.emplace_back();
  return tokens;
}

/// One function per level of precedence, from the weakest. Each returns the index of its term.
/// Only parentheses and '?' recurse, and both have a limit.
class Parser {
 public:
  Parser(const std::string &text, const Tables &known, const Operations &more = {})
      : tokens(tokens_of(plain_signs(text))), tables(known), further(more) {
    conditional();
    if (!next().empty()) throw unexpected("an operator");
  }

  std::vector<TreeNode> terms;
  std::map<std::string, int> named;

 private:
  const std::string &next() const { return tokens[position]; }
  bool take(std::initializer_list<const char *> options) {
    if (!is_among(folded(next()), options)) return false;
    ++position;
    return true;
  }
  const std::string &taken() const { return tokens[position - 1]; }

  static bool starts_value(const std::string &token) {
    return is_letter(token[0]) || is_digit(token[0]) || token[0] == '.' || token[0] == '(';
  }

  SyntaxError unexpected(const std::string &wanted) const {
    if (next() == "," && depth == 0) return SyntaxError("one value is expected, but there is a comma");
    if (next() == ")" && depth == 0) return SyntaxError("a ')' has no '('");
    if (next().empty()) return SyntaxError("the formula ends where " + wanted + " is expected");
    if (wanted != "a value" && starts_value(next()))
      return SyntaxError("an operator such as '*', or a comma, is missing between " + in_quotes(taken()) + " and " +
                         in_quotes(next()));
    return SyntaxError("the formula has " + in_quotes(next()) + (position > 0 ? " after " + in_quotes(taken()) : "") +
                       " where " + wanted + " is expected");
  }

  int add(TreeNode term) {
    terms.push_back(std::move(term));
    return static_cast<int>(terms.size()) - 1;
  }
  int number(double value) { return add(TreeNode::of_number(value)); }
  int apply(const std::string &name, std::vector<int> values) {
    return add({operation_named(name), std::move(values)});
  }
  int negated(int value, int count) { return count == 0 ? value : apply(count % 2 ? "==" : "!=", {value, number(0)}); }

  int conditional() {
    const int condition = logical(true);
    if (!take({"?"})) return condition;
    if (++branches > 10 * max_formula_depth)
      throw SyntaxError(fmt::format("there are more '?' than the limit of {}", 10 * max_formula_depth));
    const int if_true = conditional();
    if (!take({":"})) throw unexpected("the ':' of a '?'");
    return apply("if", {condition, if_true, conditional()});
  }

  /// deal.II's & and | round their operands.
  int logical(bool is_or) {
    const auto part = [&] { return is_or ? logical(false) : negation(); };
    int result = part();
    while (is_or ? take({"||", "|", "or"}) : take({"&&", "&", "and"})) {
      const auto operand = [&, rounds = taken().size() == 1](int x) { return rounds ? apply("int", {x}) : x; };
      result = apply(is_or ? "||" : "&&", {operand(result), operand(part())});
    }
    return result;
  }

  /// `not` and the other words may also be names of definitions, so their place decides.
  bool take_not() { return folded(next()) == "not" && starts_value(tokens[position + 1]) && take({"not"}); }

  int negation() {
    int count = 0;
    while (take_not()) ++count;
    if (count == 0 || next() != "(") return negated(comparison(), count);
    const int inner = primary();
    if (is_among(next(), {"+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!="}))
      throw SyntaxError(
          "it is not clear how far 'not' reaches; put parentheses round it, or round all that it negates");
    return negated(inner, count);
  }

  int comparison() {
    std::vector<int> sides = {arithmetic(true)};
    std::vector<std::string> relations;
    while (take({"<", "<=", ">", ">=", "==", "!="})) {
      relations.push_back(taken());
      sides.push_back(arithmetic(true));
    }
    if (relations.empty()) return sides[0];
    int result = apply(relations[0], {sides[0], sides[1]});
    const auto is_order = [](const std::string &relation) { return relation[0] == '<' || relation[0] == '>'; };
    // x < 1 == 0 asks whether the comparison is false.
    if (relations.size() == 2 && is_order(relations[0]) && !is_order(relations[1]) && terms[sides[2]].is_number() &&
        is_among(taken(), {"0", "1"}))
      return apply(relations[1], {result, sides[2]});
    if (relations.size() > 1 && !std::all_of(relations.begin(), relations.end(), is_order) &&
        relations != std::vector<std::string>(relations.size(), "=="))
      throw SyntaxError("this chain of comparisons has two readings; use parentheses and '&&'");
    for (std::size_t i = 1; i < relations.size(); ++i)
      result = apply("*", {result, apply(relations[i], {sides[i], sides[i + 1]})});
    return result;
  }

  int arithmetic(bool is_sum) {
    const auto part = [&] { return is_sum ? arithmetic(false) : power(); };
    int result = part();
    while (is_sum ? take({"+", "-"}) : take({"*", "/"})) {
      const std::string &sign = taken();
      result = apply(sign, {result, part()});
    }
    return result;
  }

  /// -a^-b^c is -(a^(-(b^c))), but !a^b is (!a)^b.
  int power() {
    std::vector<std::pair<bool, int>> operands;
    do {
      bool negative = false;
      int negations = 0;
      while (take({"+", "-"})) negative = negative != (taken() == "-");
      while (take({"!"}) || take_not()) ++negations;
      operands.emplace_back(negative, negated(primary(), negations));
    } while (take({"^"}));
    int result = -1;
    for (auto operand = operands.rbegin(); operand != operands.rend(); ++operand) {
      result = result < 0 ? operand->second : apply("pow", {operand->second, result});
      if (operand->first) result = apply("*", {number(-1), result});
    }
    return result;
  }

  int primary() {
    if (!starts_value(next())) throw unexpected("a value");
    if (next() == "(") return arguments("", 1)[0];
    std::string token = tokens[position++];
    if (is_letter(token[0])) return next() == "(" ? call(token) : name(token);
    std::replace_if(
        token.begin(), token.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    char *end = nullptr;
    const double value = std::strtod(token.c_str(), &end);
    if (!std::isfinite(value) || *end != '\0') throw SyntaxError(in_quotes(taken()) + " is not a finite number");
    return number(value);
  }

  int name(const std::string &token) {
    if (is_among(folded(token), {"nan", "inf", "infinity"}))
      throw SyntaxError(in_quotes(token) + " is not a finite number");
    if ((Expression::is_function(token) || tables.count(token) > 0) && starts_value(next()) &&
        !is_among(folded(next()), {"and", "or"}))
      throw SyntaxError("the function " + in_quotes(token) + " needs parentheses");
    if (is_among(token, {"pi", "_pi", "_e"})) return number(token == "_e" ? M_E : M_PI);
    return named.count(token) > 0 ? named[token] : named[token] = add(TreeNode::of_input(0));
  }

  int call(const std::string &function) {
    if (const auto table = tables.find(function); table != tables.end())
      return add({nullptr, arguments(function, table->second->dim()), table->second.get()});
    if (const auto own = further.find(function); own != further.end())
      return add({&own->second, arguments(function, own->second.arity)});
    if (operations().count(function) == 0) throw unknown(function);
    const Operation *operation = operation_named(function);
    const std::vector<int> values = arguments(function, operation->arity);
    if (operation->arity != Operation::any_number || !operation->on_numbers) return add({operation, values});
    int result = values[0];
    for (std::size_t i = 1; i < values.size(); ++i) result = add({operation, {result, values[i]}});
    return function == "avg" ? apply("/", {result, number(values.size())}) : result;
  }

  SyntaxError unknown(const std::string &function) const {
    if (starts_with(function, "rand"))
      return SyntaxError(
          "random numbers would make the result depend on the number of ranks; use noise(seed, x, y, z)");
    std::vector<std::string> names;
    for (const auto &[known, operation] : operations())
      if (is_name(known)) names.push_back(known);
    for (const auto &[known, operation] : further)
      names.insert(std::lower_bound(names.begin(), names.end(), known), known);
    for (const auto &[known, table] : tables) names.insert(std::lower_bound(names.begin(), names.end(), known), known);
    const std::string near = nearest(function, names);
    return SyntaxError(in_quotes(function) + " is an unknown function" +
                       (near.empty() ? ", or a '*' is missing after it" : "; the nearest is " + in_quotes(near)));
  }

  /// What stands between parentheses.
  std::vector<int> arguments(const std::string &function, int arity) {
    if (++depth > max_formula_depth)
      throw SyntaxError(fmt::format("the nesting is deeper than the limit of {}", max_formula_depth));
    take({"("});
    std::vector<int> values = {conditional()};
    while (!function.empty() && take({","})) values.push_back(conditional());
    if (!take({")"})) throw unexpected("a ')'");
    if (arity != Operation::any_number && static_cast<int>(values.size()) != arity)
      throw SyntaxError(fmt::format("{} takes {} {}, not {}", in_quotes(function), arity,
                                    arity == 1 ? "argument" : "arguments", values.size()));
    --depth;
    return values;
  }

  std::vector<std::string> tokens;
  const Tables &tables;
  const Operations &further;
  std::size_t position = 0;
  int depth = 0, branches = 0;
};

bool has_comma_between_digits(const std::string &text) {
  for (std::size_t i = 1; i + 1 < text.size(); ++i)
    if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1])) return true;
  return false;
}

}  // namespace

std::string plain_signs(std::string text) {
  static const std::map<std::string, std::string> signs = {{"\u2212", "-"},  {"\u2013", "-"}, {"\u2011", "-"},
                                                           {"\u00a0", " "},  {"\u00d7", "*"}, {"\u03c0", "pi"},
                                                           {"\u2264", "<="}, {"\u2265", ">="}};
  for (const auto &[from, to] : signs) text = replaced(std::move(text), from, to);
  return replaced(std::move(text), "**", "^");
}

Expression::Expression(const Formula &formula, const Tables &tables, const Operations &more) : further(&more) {
  if (formula.text.size() > max_formula_length)
    throw bad_input(
        fmt::format("{}: the formula is longer than the limit of {} characters.", formula.where, max_formula_length));
  if (bare_value(formula.text).empty()) throw bad_input(formula.where + ": a value is missing.");
  try {
    Parser parser(bare_value(formula.text), tables, more);
    terms = std::move(parser.terms);
    named = std::move(parser.named);
    for (const auto &[name, term] : named) sorted_names.push_back(name);
  } catch (const SyntaxError &cause) {
    throw bad_input(formula.where + ": in " + in_quotes(formula.text) + ", " + cause.what() + "." +
                    (has_comma_between_digits(formula.text) ? " If that is a decimal comma, write a point." : ""));
  }
}

std::string Expression::name_of(const Operation *operation) const {
  for (const Operations *known : {further, &operations()})
    for (const auto &[name, candidate] : *known)
      if (&candidate == operation) return name;
  return {};
}

int Expression::add_to(Tree &tree, const std::function<int(const std::string &)> &meaning) const {
  std::vector<int> in_tree(terms.size());
  for (const auto &[name, term] : named) in_tree[term] = meaning(name);
  for (std::size_t i = 0; i < terms.size(); ++i) {
    TreeNode term = terms[i];
    for (int &argument : term.arguments) argument = in_tree[argument];
    if (term.input < 0) in_tree[i] = tree.add(std::move(term));
  }
  return in_tree.back();
}

bool Expression::has_valid_syntax(const std::string &text, const Tables &tables) {
  try {
    return text.size() > max_formula_length || !Parser(text, tables).terms.empty();
  } catch (const SyntaxError &) {
    return false;
  }
}

bool Expression::is_built_in(const std::string &name) {
  // Released files may have definitions with the names of the newer functions.
  return is_among(name, {"pi", "_pi", "_e"}) ||
         (is_function(name) && !is_among(name, {"int", "cot", "sec", "csc", "noise"}));
}

}  // namespace crkfr
