#include "crkfr/formula_systems/diffusion.h"

#include "crkfr/support/failure.h"

#include <numeric>

namespace crkfr {
namespace {

/// Whether the variables can be put in an order in which it is.
bool is_triangular(const Algebra &algebra, const TermList &matrix, int n) {
  std::vector<int> left(n);
  std::iota(left.begin(), left.end(), 0);
  while (!left.empty()) {
    const auto alone = std::find_if(left.begin(), left.end(), [&](int row) {
      return std::all_of(left.begin(), left.end(),
                         [&](int column) { return column == row || algebra.is(matrix[row * n + column], 0); });
    });
    if (alone == left.end()) return false;
    left.erase(alone);
  }
  return true;
}

/// The trace of its square is the sum of its eigenvalues' squares, in any units.
int largest_eigenvalue(Algebra &algebra, const TermList &matrix, int n) {
  int largest = algebra.number(0), squares = largest;
  for (int v = 0; v < n; ++v) {
    if (!algebra.is(matrix[v * n + v], 0)) largest = algebra.apply("max", {largest, matrix[v * n + v]});
    for (int j = 0; j < n; ++j)
      squares = algebra.apply("+", {squares, algebra.apply("*", {matrix[v * n + j], matrix[j * n + v]})});
  }
  return is_triangular(algebra, matrix, n) ? largest : algebra.apply("sqrt", {algebra.apply("abs", {squares})});
}

}  // namespace

void refuse_nonlinear_diffusion(const FormulaSystem &system) {
  Algebra &algebra = system.algebra;
  const TermList without = algebra.replaced(system.diffusive_flux, [&](Algebra::Input kind, int) {
    return kind == Algebra::gradient ? algebra.number(0) : -1;
  });
  for (int v = 0; v < system.n_evolved(); ++v) {
    const std::string start = system.text.diffusive_flux.where + ", " + system.variables().conserved_names[v];
    for (const int term : algebra.tree().needed_by({system.diffusive_flux[v]})) {
      const TreeNode &node = algebra.tree()[term];
      const auto n_gradients = std::count_if(node.arguments.begin(), node.arguments.end(), [&](int argument) {
        return (algebra.uses(argument) & Algebra::gradient) != 0;
      });
      if (n_gradients == 0) continue;
      const std::string &name = Algebra::name_of(node.operation);
      if (name != "+" && name != "-" && !(name == "*" && n_gradients == 1) &&
          !(name == "if" && (algebra.uses(node.arguments[0]) & Algebra::gradient) == 0))
        throw bad_input(start +
                        ": it is not linear in the gradients. Each term needs one factor from grad() or div().");
    }
    if (!algebra.is(without[v], 0) && !algebra.is_constant(without[v]))
      throw bad_input(start + ": it has a term without a gradient. That belongs in System/Flux, with the other sign.");
  }
}

TermList diffusion_matrix(const FormulaSystem &system, int d, int e) {
  Algebra &algebra = system.algebra;
  const int n = system.n_evolved();
  const TermList flux = algebra.along_axis(system.diffusive_flux, d);
  TermList matrix(static_cast<std::size_t>(n) * n, algebra.number(0));
  for (int v = 0; v < n; ++v)
    for (int q = 0; q < n; ++q) {
      const int factor = algebra.derivative(flux[v], algebra.input(Algebra::gradient, q * system.dim + e));
      for (int j = 0; j < n && !algebra.is(factor, 0); ++j) {
        const int slope = algebra.derivative(system.diffused[q], algebra.input(Algebra::own, j));
        matrix[v * n + j] = algebra.apply("+", {matrix[v * n + j], algebra.apply("*", {factor, slope})});
      }
    }
  return matrix;
}

/// What one direction does to another counts as in Gershgorin's circles.
int largest_diffusivity(const FormulaSystem &system) {
  Algebra &algebra = system.algebra;
  const int n = system.n_evolved();
  int largest = algebra.number(0);
  for (int d = 0; d < system.dim; ++d) {
    TermList matrix = diffusion_matrix(system, d, d);
    for (int e = 0; e < system.dim; ++e) {
      const TermList there = diffusion_matrix(system, d, e), back = diffusion_matrix(system, e, d);
      for (int i = 0; i < n * n && e != d; i += n + 1) {
        const int mixed = algebra.apply("*", {algebra.number(0.5), algebra.apply("+", {there[i], back[i]})});
        if (!algebra.is(mixed, 0)) matrix[i] = algebra.apply("+", {matrix[i], algebra.apply("abs", {mixed})});
      }
    }
    largest = algebra.apply("max", {largest, largest_eigenvalue(algebra, matrix, n)});
  }
  return largest;
}

}  // namespace crkfr
