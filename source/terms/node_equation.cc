#include "crkfr/terms/node_equation.h"

namespace crkfr {
namespace {

// An update this small ends the iteration. Newton's own leaves the square of it as the error.
constexpr double reused_matrix_tolerance = by_precision(1e-12, 1e-5), fresh_matrix_tolerance = by_precision(1e-9, 1e-4);
constexpr double bisection_tolerance = by_precision(1e-13, 1e-6);
constexpr int max_brackets = 20, max_bisections = 100;

void swap_where(const Mask &mask, Simd &a, Simd &b) {
  const Simd old_a = a;
  a = select(mask, b, a);
  b = select(mask, old_a, b);
}

}  // namespace

NodeEquation::NodeEquation(const Physics &system, LinearisedSource &linearised)
    : physics(system), source(linearised), n(physics.variables.size()), inverse_matrix(n * n) {
  for (SimdArray *array : {&known, &residual, &update, &direction, &point, &before, &other_end})
    array->resize(n, Simd(0.));
}

void NodeEquation::take_known(Simd *u) const {
  for (int v = 0; v < n; ++v)
    if (std::find(source.unknowns.begin(), source.unknowns.end(), v) == source.unknowns.end()) u[v] = known[v];
}

Mask NodeEquation::iterate(Simd *u, int max_iterations) {
  take_known(u);
  Mask converged = !all_lanes();
  for (int iteration = 0; iteration < max_iterations && !all(converged); ++iteration) {
    const bool matrix_fits = !source.evaluate(u) && iteration > 0;
    find_residual(u);
    if (matrix_fits) converged = find_update(u, reused_matrix_tolerance);
    if (!all(converged)) {
      linearise(u, false);
      converged = find_update(u, fresh_matrix_tolerance);
    }
    for (const int v : source.unknowns) u[v] += update[v];
  }
  return converged;
}

/// Inverts I − factor · ∂s/∂u by Gauss–Jordan elimination, in which each lane picks its own pivots.
void NodeEquation::linearise(const Simd *u, bool only_damping) {
  source.differentiate(u, factor);
  const int m = source.n_unknowns();
  const auto matrix = [&](int i, int j) -> Simd & { return source.jacobian(i, j); };
  for (int i = 0; i < m; ++i)
    for (int j = 0; j < m; ++j) {
      inverse(i, j) = Simd(i == j ? 1. : 0.);
      if (only_damping && i == j) matrix(i, j) = min(matrix(i, j), Simd(0.));
      matrix(i, j) = inverse(i, j) - factor * matrix(i, j);
    }
  for (int k = 0; k < m; ++k) {
    for (int i = k + 1; i < m; ++i) {
      const Mask better = abs(matrix(i, k)) > abs(matrix(k, k));
      for (int j = 0; j < m && any(better); ++j) {
        swap_where(better, matrix(i, j), matrix(k, j));
        swap_where(better, inverse(i, j), inverse(k, j));
      }
    }
    const Simd per_pivot = 1. / matrix(k, k);
    for (int j = 0; j < m; ++j) {
      matrix(k, j) *= per_pivot;
      inverse(k, j) *= per_pivot;
    }
    for (int i = 0; i < m; ++i) {
      if (i == k) continue;
      const Simd multiple = -matrix(i, k);
      for (int j = k; j < m; ++j) matrix(i, j) += multiple * matrix(k, j);
      for (int j = 0; j < m; ++j) inverse(i, j) += multiple * inverse(k, j);
    }
  }
}

void NodeEquation::find_residual(const Simd *u) {
  for (const int v : source.unknowns) residual[v] = known[v] - u[v] + factor * source.values[v];
}

/// Returns where the update is within the tolerance.
Mask NodeEquation::find_update(const Simd *u, double tolerance) {
  const std::vector<int> &unknowns = source.unknowns;
  const int m = source.n_unknowns();
  for (const int v : unknowns) update[v] = Simd(0.);
  for (int j = 0; j < m; ++j) {
    const Simd scaled = residual[unknowns[j]] / source.sizes[unknowns[j]];
    for (int i = 0; i < m; ++i) update[unknowns[i]] += inverse(i, j) * scaled;
  }
  Mask small = all_lanes();
  for (const int v : unknowns) {
    update[v] *= source.sizes[v];
    // A variable cannot be more exact than the rounding of what it came from.
    small = small & (abs(update[v]) <= tolerance * (max(source.sizes[v], abs(u[v])) + 1e-2 * abs(known[v])));
  }
  return small;
}

Simd NodeEquation::update_along_direction() const {
  Simd sum(0.);
  for (const int v : source.unknowns) sum += (update[v] / source.sizes[v]) * (direction[v] / source.sizes[v]);
  return sum;
}

/// The update along `direction`, at a point on it. It is positive while the solution lies further on.
Simd NodeEquation::pull(const Simd *from, const Simd &distance, bool only_if_admissible) {
  for (int v = 0; v < n; ++v) point[v] = from[v] + distance * direction[v];
  source.evaluate(point.data());
  find_residual(point.data());
  find_update(point.data(), 0);
  const Mask counts = only_if_admissible ? physics.admissible({point.data(), 1, n}) : all_lanes();
  return select(counts, update_along_direction(), Simd(std::numeric_limits<Real>::quiet_NaN()));
}

/// Where the pull ends between the distances 0 and 1. The lanes in which it does not get 1.
NodeEquation::Interval NodeEquation::bisect(const Simd *from, Mask crosses, bool only_if_admissible) {
  Simd length(0.);
  for (const int v : source.unknowns) length = max(length, abs(direction[v]) / source.sizes[v]);
  Interval interval = {select(crosses, Simd(0.), Simd(1.)), Simd(1.)};
  for (int i = 0; i < max_bisections; ++i) {
    const Simd middle = mean(interval.near, interval.far);
    crosses = crosses & ((interval.far - interval.near) * length > Simd(bisection_tolerance)) &
              (middle > interval.near) & (middle < interval.far);
    if (!any(crosses)) break;
    const Mask further = pull(from, middle, only_if_admissible) > Simd(0.);
    interval = {select(crosses & further, middle, interval.near), select(crosses & !further, middle, interval.far)};
  }
  return interval;
}

Mask NodeEquation::bracket(Simd *u, const Mask &wanted) {
  Mask open = wanted;
  std::fill(direction.begin(), direction.end(), Simd(0.));
  for (int round = 0; round < max_brackets && any(open); ++round) {
    source.evaluate(u);
    find_residual(u);
    // Where cooling speeds up as the gas cools, Newton's own update would point the wrong way.
    linearise(u, true);
    const Mask is_close = find_update(u, fresh_matrix_tolerance);
    for (const int v : source.unknowns) direction[v] = select(open, update[v], Simd(0.));
    open = open & !is_close;
    const Simd first_pull = update_along_direction();
    const Interval found = bisect(u, open & !(pull(u, Simd(1.), true) > Simd(0.)), true);
    const Simd drop = pull(u, found.near, true) - pull(u, found.far, true);
    const Mask jumps = open & (drop > by_precision(1e-6, 1e-2) * first_pull);
    if (any(jumps) && source.n_unknowns() > 1) {
      open = open & !slide(u, found, jumps);
      continue;
    }
    // Just beyond a floor the source is off, and the next steps have nothing to do.
    for (const int v : source.unknowns) u[v] += select(jumps, found.far, found.near) * direction[v];
    open = open & !jumps;
  }
  return wanted & !open;
}

/// The variables that the jump does not concern must go on. So this looks for it again, between the solutions for the
/// sources on its two sides. The other lanes go to the near side. Returns where the state has stayed on the jump.
Mask NodeEquation::slide(Simd *u, const Interval &jump, const Mask &wanted) {
  const auto solution_beside = [&](const Simd &distance, SimdArray &result) {
    pull(u, distance, false);
    for (int v = 0; v < n; ++v) result[v] = point[v];
    for (const int v : source.unknowns) result[v] += select(wanted, update[v], Simd(0.));
  };
  solution_beside(jump.near, other_end);
  solution_beside(select(wanted, jump.far, jump.near), point);
  for (int v = 0; v < n; ++v) {
    direction[v] = other_end[v] - point[v];
    before[v] = std::exchange(u[v], point[v]);
  }
  const Mask starts_before = wanted & (pull(u, Simd(0.), false) > Simd(0.));
  Mask stays = starts_before & !(pull(u, Simd(1.), false) > Simd(0.));
  const Simd distance = select(starts_before, bisect(u, stays, false).far, Simd(0.));
  for (const int v : source.unknowns) {
    u[v] += distance * direction[v];
    stays = stays & (abs(u[v] - before[v]) <= 10 * fresh_matrix_tolerance * source.sizes[v]);
  }
  return stays;
}

}  // namespace crkfr
