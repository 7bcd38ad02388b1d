#include "crkfr/formulas/waves.h"

#include <optional>

namespace crkfr {
namespace {

/// Visits a tree's terms in their order.
class WaveSplitter {
 public:
  explicit WaveSplitter(Tree &formulas) : tree(formulas), twins(tree.size()), phases(tree.size()) {}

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

  int twin_of(int i) const { return twins[i]; }

 private:
  /// Two terms whose sum is a third.
  struct Phase {
    int place, time;
  };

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

}  // namespace

std::vector<int> with_waves_apart(Tree &tree, const std::vector<int> &roots) {
  WaveSplitter splitter(tree);
  for (const int i : tree.needed_by(roots)) splitter.visit(i);
  std::vector<int> twins(roots.size());
  std::transform(roots.begin(), roots.end(), twins.begin(), [&](int root) { return splitter.twin_of(root); });
  return twins;
}

}  // namespace crkfr
