#include "crkfr/formula_systems/cpp_terms.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

/// A longer expression gets a line of its own.
constexpr std::size_t longest_inline = 48;

class BodyWriter {
 public:
  BodyWriter(const Algebra &source, KnownTerms known_terms)
      : algebra(source), tree(source.tree()), known(std::move(known_terms)) {}

  CppBody write(const TermList &roots) {
    const TermList order = algebra.down_to(roots, [&](int term) { return known.count(term) > 0; });
    std::map<int, int> n_uses;
    for (const int root : roots) ++n_uses[root];
    for (const int term : order)
      for (const int argument : known.count(term) > 0 ? TermList() : tree[term].arguments) ++n_uses[argument];
    for (const int term : order) {
      Piece piece = piece_of(term);
      if (piece.kind != Piece::name && piece.kind != Piece::constant &&
          (n_uses[term] > 1 || piece.text.size() > longest_inline))
        piece = named(piece.text);
      pieces[term] = piece;
    }
    for (const int root : roots) body.results.push_back(as_number_type(root));
    return body;
  }

 private:
  struct Piece {
    /// A constant is a double. The last three bind ever more weakly.
    enum Kind { name, constant, call, product, sum } kind;
    std::string text;
  };

  Piece named(const std::string &expression) {
    const std::string name = fmt::format("t{}", n_names++);
    body.statements += fmt::format("    const T {} = {};\n", name, expression);
    return {Piece::name, name};
  }

  /// Sacado's expressions, and doubles, must be converted before a function takes them.
  std::string as_number_type(int term) const {
    const Piece &piece = pieces.at(term);
    return piece.kind == Piece::name ? piece.text : "T(" + piece.text + ")";
  }

  std::string operand(int term, Piece::Kind weakest) const {
    const Piece &piece = pieces.at(term);
    return piece.kind > weakest ? "(" + piece.text + ")" : piece.text;
  }

  Piece piece_of(int term) const {
    const TreeNode &node = tree[term];
    if (known.count(term) > 0) return {algebra.is_constant(term) ? Piece::constant : Piece::name, known.at(term)};
    if (node.is_number())
      return {Piece::constant, node.number < 0 ? "(" + cpp_number(node.number) + ")" : cpp_number(node.number)};
    const std::string &name = Algebra::name_of(node.operation);
    if (name == "+" || name == "-")
      return {Piece::sum,
              operand(node.arguments[0], Piece::sum) + " " + name + " " + operand(node.arguments[1], Piece::product)};
    if (name == "*" || name == "/")
      return {Piece::product,
              operand(node.arguments[0], Piece::product) + " " + name + " " + operand(node.arguments[1], Piece::call)};
    static const std::map<std::string, std::string> renamed = {
        {"<", "is_less"}, {"==", "is_equal"}, {"if", "choose"}, {"pow", "raised"}, {"logmean", "logarithmic_mean"}};
    std::vector<std::string> arguments;
    for (const int argument : node.arguments) arguments.push_back(as_number_type(argument));
    return {Piece::call,
            fmt::format("{}({})", renamed.count(name) > 0 ? renamed.at(name) : name, fmt::join(arguments, ", "))};
  }

  const Algebra &algebra;
  const Tree &tree;
  KnownTerms known;
  std::map<int, Piece> pieces;
  CppBody body;
  int n_names = 0;
};

}  // namespace

CppBody to_cpp(const Algebra &algebra, const TermList &terms, KnownTerms known) {
  return BodyWriter(algebra, std::move(known)).write(terms);
}

std::string cpp_number(double value) {
  if (std::isnan(value)) return "std::numeric_limits<double>::quiet_NaN()";
  if (std::isinf(value)) return value > 0 ? "Range::infinity" : "-Range::infinity";
  const std::string text = fmt::format("{}", value);
  return text.find_first_of(".e") == std::string::npos ? text + "." : text;
}

}  // namespace crkfr
