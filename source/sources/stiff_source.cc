#include "crkfr/sources/stiff_source.h"

#include <numeric>

namespace crkfr {
namespace {

constexpr int max_frozen_iterations = 2, max_newton_iterations = 20;
// An update this small ends the iteration. Newton's own leaves the square of it as the error.
constexpr double reused_matrix_tolerance = by_precision(1e-12, 1e-5), fresh_matrix_tolerance = by_precision(1e-9, 1e-4);

void swap_where(const Mask &mask, Simd &a, Simd &b) {
  const Simd old_a = a;
  a = select(mask, b, a);
  b = select(mask, old_a, b);
}

Simd largest_magnitude(const Simd *values, const std::vector<int> &indices) {
  Simd result(0.);
  for (const int i : indices) result = max(result, abs(values[i]));
  return result;
}

}  // namespace

StiffSource::StiffSource(const Discretisation &discretisation, Forcing *stiff_forcing)
    : space(discretisation), forcing(stiff_forcing), n(space.n_variables), matrix(n * n), inverse_matrix(n * n) {
  unknowns.reserve(n);
  for (SimdArray *array : {&values, &forced, &column, &shifted, &shifted_forced, &start, &residual, &update})
    array->resize(n, Simd(0.));
}

Mask StiffSource::solve(int batch, double time, double factor, ConstNodes known, Nodes u, Nodes source) {
  Mask converged = all_lanes();
  for (int index = 0; index < space.element.n_nodes; ++index) {
    // Friction falls as the drift grows, which leads plain Newton astray. With the rates frozen at
    // the previous stage the problem is almost linear, and its solution is a good start.
    if (space.physics.has_frozen_source()) {
      std::copy_n(u[index], n, start.begin());
      iterate({batch, index, time, start.data()}, factor, known[index], u[index], max_frozen_iterations);
    }
    converged =
        converged & iterate({batch, index, time, nullptr}, factor, known[index], u[index], max_newton_iterations);
    // Evaluating s again would multiply Newton's error by the stiffness.
    for (int v = 0; v < n; ++v) source[index][v] = (u[index][v] - known[index][v]) / factor;
  }
  return converged;
}

Mask StiffSource::iterate(const Node &node, double factor, const Simd *known, Simd *u, int max_iterations) {
  for (int v = 0; v < n; ++v)
    if (std::find(unknowns.begin(), unknowns.end(), v) == unknowns.end()) u[v] = known[v];
  Mask converged = !all_lanes();
  for (int iteration = 0; iteration < max_iterations && !all(converged); ++iteration) {
    evaluate(node, u);
    const bool matrix_fits = !find_unknowns() && iteration > 0;
    if (matrix_fits) converged = find_update(factor, known, u, reused_matrix_tolerance);
    if (!all(converged)) {
      differentiate(node, u);
      invert(factor);
      converged = find_update(factor, known, u, fresh_matrix_tolerance);
    }
    for (const int v : unknowns) u[v] += update[v];
  }
  return converged;
}

void StiffSource::evaluate(const Node &node, const Simd *u) {
  space.physics.source(u, node.frozen, values.data());
  if (!forcing) return;
  forcing->at_node(node.batch, node.index, node.time, u, forced.data());
  for (int v = 0; v < n; ++v) values[v] += forced[v];
}

/// Returns whether there are new ones.
bool StiffSource::find_unknowns() {
  const std::size_t before = unknowns.size();
  for (int v = 0; v < n; ++v)
    if (any(abs(values[v]) > Simd(0.)) && std::find(unknowns.begin(), unknowns.end(), v) == unknowns.end())
      unknowns.push_back(v);
  return unknowns.size() > before;
}

/// ∂s/∂u among the unknowns: by Sacado for the system's source, by differences for formulas.
void StiffSource::differentiate(const Node &node, const Simd *u) {
  const int m = static_cast<int>(unknowns.size());
  for (int j = 0; j < m; ++j) {
    const int variable = unknowns[j];
    space.physics.source_derivative(u, node.frozen, variable, column.data());
    if (forcing && space.problem.forcing->uses_state) {
      Simd size(0.);
      for (int v = 0; v < n; ++v) size = max(size, abs(u[v]));
      std::copy_n(u, n, shifted.begin());
      shifted[variable] += by_precision(1e-8, 3e-4) * (abs(u[variable]) + by_precision(1e-4, 1e-2) * size);
      forcing->at_node(node.batch, node.index, node.time, shifted.data(), shifted_forced.data());
      for (const int v : unknowns) column[v] += (shifted_forced[v] - forced[v]) / (shifted[variable] - u[variable]);
    }
    for (int i = 0; i < m; ++i) jacobian(i, j) = column[unknowns[i]];
  }
}

/// Inverts I − factor · ∂s/∂u by Gauss–Jordan elimination, in which each lane picks its own pivots.
void StiffSource::invert(double factor) {
  const int m = static_cast<int>(unknowns.size());
  for (int i = 0; i < m; ++i)
    for (int j = 0; j < m; ++j) {
      inverse(i, j) = Simd(i == j ? 1. : 0.);
      jacobian(i, j) = inverse(i, j) - factor * jacobian(i, j);
    }
  for (int k = 0; k < m; ++k) {
    for (int i = k + 1; i < m; ++i) {
      const Mask better = abs(jacobian(i, k)) > abs(jacobian(k, k));
      for (int j = 0; j < m && any(better); ++j) {
        swap_where(better, jacobian(i, j), jacobian(k, j));
        swap_where(better, inverse(i, j), inverse(k, j));
      }
    }
    const Simd per_pivot = 1. / jacobian(k, k);
    for (int j = 0; j < m; ++j) {
      jacobian(k, j) *= per_pivot;
      inverse(k, j) *= per_pivot;
    }
    for (int i = 0; i < m; ++i) {
      if (i == k) continue;
      const Simd multiple = -jacobian(i, k);
      for (int j = k; j < m; ++j) jacobian(i, j) += multiple * jacobian(k, j);
      for (int j = 0; j < m; ++j) inverse(i, j) += multiple * inverse(k, j);
    }
  }
}

/// Returns where the update is within the tolerance.
Mask StiffSource::find_update(double factor, const Simd *known, const Simd *u, double tolerance) {
  const int m = static_cast<int>(unknowns.size());
  for (int j = 0; j < m; ++j) residual[j] = known[unknowns[j]] - u[unknowns[j]] + factor * values[unknowns[j]];
  // A variable near zero cannot be more exact than the rounding of the others allows.
  const Simd floor = 1e-2 * max(largest_magnitude(u, unknowns), largest_magnitude(known, unknowns));
  Mask small = all_lanes();
  for (int i = 0; i < m; ++i) {
    Simd sum(0.);
    for (int j = 0; j < m; ++j) sum += inverse(i, j) * residual[j];
    update[unknowns[i]] = sum;
    small = small & (abs(sum) <= tolerance * (abs(u[unknowns[i]]) + floor));
  }
  return small;
}

double StiffSource::fastest_rate(int batch, double time, ConstNodes u) {
  Simd fastest(0.);
  for (int index = 0; index < space.element.n_nodes; ++index) {
    const Node node = {batch, index, time, nullptr};
    evaluate(node, u[index]);
    find_unknowns();
    differentiate(node, u[index]);
    // Power iteration. Two products at a time, since a gyration's eigenvalues come in pairs.
    const int m = static_cast<int>(unknowns.size());
    for (int i = 0; i < m; ++i) update[i] = Simd(std::cos(1. + i * i));
    Simd growth(0.);
    for (int product = 0; product < 8; ++product) {
      std::copy_n(update.begin(), m, residual.begin());
      for (int i = 0; i < m; ++i)
        update[i] = std::inner_product(&jacobian(i, 0), &jacobian(i, 0) + m, residual.data(), Simd(0.));
      if (product % 2 == 0) continue;
      growth =
          sqrt(std::inner_product(update.data(), update.data() + m, update.data(), Simd(by_precision(1e-300, 1e-36))));
      for (int i = 0; i < m; ++i) update[i] /= growth;
    }
    fastest = select(growth > fastest, growth, fastest);
  }
  return std::sqrt(largest(fastest));
}

}  // namespace crkfr
