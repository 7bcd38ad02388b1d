#include "crkfr/formulas/syntax.h"

#include "crkfr/formulas/formula.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <vector>

namespace crkfr {
namespace {

/// A chain repeats its inner parts, and muParser takes no more than this.
constexpr std::size_t max_translated_length = 19000;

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

/// One function per level of precedence, from the weakest. Each returns its part in muParser's terms.
class Translator {
 public:
  Translator(const std::string &text, const Arities &known) : tokens(tokens_of(text)), functions(known) {}

  std::string whole() {
    std::string result = conditional();
    if (!next().empty()) throw unexpected("an operator");
    return result;
  }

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

  static std::string bounded(std::string text) {
    if (text.size() > max_translated_length)
      throw SyntaxError("the comparisons make the formula longer than its limit; use Definitions");
    return text;
  }

  std::string conditional() {
    std::string condition = logical(true);
    if (!take({"?"})) return condition;
    if (++branches > 10 * max_formula_depth)
      throw SyntaxError(fmt::format("there are more '?' than the limit of {}", 10 * max_formula_depth));
    const std::string if_true = conditional();
    if (!take({":"})) throw unexpected("the ':' of a '?'");
    return bounded(condition + "?" + if_true + ":" + conditional());
  }

  /// deal.II's & and | round their operands.
  std::string logical(bool is_or) {
    const auto part = [&] { return is_or ? logical(false) : negation(); };
    std::string result = part();
    while (is_or ? take({"||", "|", "or"}) : take({"&&", "&", "and"})) {
      const char *operation = is_or ? "||" : "&&";
      const bool rounds = taken().size() == 1;
      result = bounded(fmt::format(fmt::runtime(rounds ? "int({}){}int({})" : "{}{}{}"), result, operation, part()));
    }
    return result;
  }

  /// `not` and the other words may also be names of definitions, so their place decides.
  bool take_not() { return folded(next()) == "not" && starts_value(tokens[position + 1]) && take({"not"}); }

  std::string negation() {
    int count = 0;
    while (take_not()) ++count;
    if (count > 0 && next() == "(") {
      const std::string inner = primary();
      if (is_among(next(), {"+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!="}))
        throw SyntaxError(
            "it is not clear how far 'not' reaches; put parentheses round it, or round all that it negates");
      return "(" + inner + (count % 2 == 1 ? "==0)" : "!=0)");
    }
    return count == 0 ? comparison() : "((" + comparison() + (count % 2 == 1 ? ")==0)" : ")!=0)");
  }

  std::string comparison() {
    std::vector<std::string> sides = {arithmetic()}, relations;
    while (take({"<", "<=", ">", ">=", "==", "!="})) {
      relations.push_back(taken());
      sides.push_back(arithmetic());
    }
    if (relations.empty()) return sides[0];
    if (relations.size() == 1) return sides[0] + relations[0] + sides[1];
    return chain(sides, relations);
  }

  static std::string chain(const std::vector<std::string> &sides, const std::vector<std::string> &relations) {
    const auto is_order = [](const std::string &relation) { return relation[0] == '<' || relation[0] == '>'; };
    // x < 1 == 0 asks whether the comparison is false.
    if (relations.size() == 2 && is_order(relations[0]) && !is_order(relations[1]) && is_among(sides[2], {"0", "1"}))
      return sides[0] + relations[0] + sides[1] + relations[1] + sides[2];
    if (!std::all_of(relations.begin(), relations.end(), is_order) &&
        relations != std::vector<std::string>(relations.size(), "=="))
      throw SyntaxError("this chain of comparisons has two readings; use parentheses and '&&'");
    std::string product;
    for (std::size_t i = 0; i < relations.size(); ++i)
      product += (i == 0 ? "(" : "*(") + sides[i] + relations[i] + sides[i + 1] + ")";
    return bounded("(" + product + ")");
  }

  /// muParser gets these precedences right.
  std::string arithmetic() {
    std::string result = signed_value();
    while (take({"+", "-", "*", "/", "^"})) {
      result += taken();
      result += signed_value();
    }
    return bounded(result);
  }

  std::string signed_value() {
    bool negative = false;
    int negations = 0;
    while (take({"+", "-"})) negative = negative != (taken() == "-");
    while (take({"!"}) || take_not()) ++negations;
    const std::string value = negations == 0 ? primary() : "(" + primary() + (negations % 2 == 1 ? "==0)" : "!=0)");
    return negative ? "-" + value : value;
  }

  std::string primary() {
    if (!starts_value(next())) throw unexpected("a value");
    if (next() == "(") return "(" + arguments("", 1) + ")";
    std::string token = tokens[position++];
    if (is_letter(token[0])) return next() == "(" ? call(token) : name(token);
    std::replace_if(
        token.begin(), token.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    char *end = nullptr;
    if (!std::isfinite(std::strtod(token.c_str(), &end)) || *end != '\0')
      throw SyntaxError(in_quotes(taken()) + " is not a finite number");
    return token;
  }

  std::string name(const std::string &token) const {
    if (is_among(folded(token), {"nan", "inf", "infinity"}))
      throw SyntaxError(in_quotes(token) + " is not a finite number");
    if (functions.count(token) > 0 && starts_value(next()) && !is_among(folded(next()), {"and", "or"}))
      throw SyntaxError("the function " + in_quotes(token) + " needs parentheses");
    return token;
  }

  std::string call(const std::string &function) {
    if (const auto known = functions.find(function); known != functions.end())
      return function + "(" + arguments(function, known->second) + ")";
    if (starts_with(function, "rand"))
      throw SyntaxError("random numbers would make the result depend on the number of ranks; use noise(seed, x, y, z)");
    std::vector<std::string> names;
    for (const auto &[known, arity] : functions) names.push_back(known);
    const std::string near = nearest(function, names);
    throw SyntaxError(in_quotes(function) + " is an unknown function" +
                      (near.empty() ? ", or a '*' is missing after it" : "; the nearest is " + in_quotes(near)));
  }

  /// What stands between parentheses.
  std::string arguments(const std::string &function, int arity) {
    if (++depth > max_formula_depth)
      throw SyntaxError(fmt::format("the nesting is deeper than the limit of {}", max_formula_depth));
    take({"("});
    std::string result = conditional();
    int count = 1;
    for (; !function.empty() && take({","}); ++count) result += "," + conditional();
    if (!take({")"})) throw unexpected("a ')'");
    if (arity >= 0 && count != arity)
      throw SyntaxError(fmt::format("{} takes {} {}, not {}", in_quotes(function), arity,
                                    arity == 1 ? "argument" : "arguments", count));
    --depth;
    return bounded(result);
  }

  std::vector<std::string> tokens;
  const Arities &functions;
  std::size_t position = 0;
  int depth = 0, branches = 0;
};

}  // namespace

std::string plain_signs(std::string text) {
  for (const auto &[from, to] : {std::pair("\u2212", "-"),
                                 {"\u2013", "-"},
                                 {"\u2011", "-"},
                                 {"\u00a0", " "},
                                 {"\u00d7", "*"},
                                 {"\u03c0", "pi"},
                                 {"\u2264", "<="},
                                 {"\u2265", ">="},
                                 {"**", "^"}})
    text = replaced(std::move(text), from, to);
  return text;
}

std::string translate_formula(const std::string &text, const Arities &functions) {
  return Translator(plain_signs(text), functions).whole();
}

}  // namespace crkfr
