#include "crkfr/terms/linearised_source.h"

#include <numeric>

namespace crkfr {

LinearisedSource::LinearisedSource(const Discretisation &discretisation, bool with_own,
                                   std::vector<NodalSource *> others)
    : space(discretisation),
      has_own(with_own && space.physics.has_source),
      sources(std::move(others)),
      n(space.n_variables),
      matrix(n * n) {
  unknowns.reserve(n);
  for (const NodalSource *source : sources) others_use_state = others_use_state || source->uses_state();
  for (SimdArray *array : {&values, &sizes, &part, &forced, &column, &slopes, &shifted, &shifted_forced})
    array->resize(n, Simd(0.));
}

void LinearisedSource::evaluate_others(const Simd *u, SimdArray &sum) {
  for (std::size_t i = 0; i < sources.size(); ++i) {
    Simd *found = (i == 0 ? sum : part).data();
    if (place.chunks)
      sources[i]->at_subcells(place.chunks[place.node], place.time, {u, 1, n}, {found, 1, n});
    else
      sources[i]->at_node(place.batch, place.node, place.time, u, found);
    for (int v = 0; v < n && i > 0; ++v) sum[v] += part[v];
  }
}

bool LinearisedSource::evaluate(const Simd *u) {
  evaluate_others(u, forced);
  if (has_own) space.physics.source(u, place.frozen, values.data());
  const int before = n_unknowns();
  for (int v = 0; v < n; ++v) {
    values[v] = has_own ? values[v] + forced[v] : forced[v];
    if (any(abs(values[v]) > Simd(0.)) && std::find(unknowns.begin(), unknowns.end(), v) == unknowns.end())
      unknowns.push_back(v);
  }
  return n_unknowns() > before;
}

/// By Sacado for the system's source, and by differences for the others.
void LinearisedSource::differentiate(const Simd *u, const Simd &duration) {
  space.physics.variables.typical_sizes(u, sizes.data(), 1e-2);
  for (const int v : unknowns) {
    const Simd change = duration * abs(values[v]);
    sizes[v] = select(sizes[v] > Simd(0.), sizes[v], select(change > Simd(0.), change, Simd(1.)));
  }
  for (int j = 0; j < n_unknowns(); ++j) {
    const int variable = unknowns[j];
    if (has_own)
      space.physics.source_derivative(u, place.frozen, variable, column.data());
    else
      std::fill(column.begin(), column.end(), Simd(0.));
    if (others_use_state || (!sources.empty() && space.physics.variables.n_working() > 0)) add_differences(u, variable);
    for (int i = 0; i < n_unknowns(); ++i) jacobian(i, j) = column[unknowns[i]] * sizes[variable];
  }
  for (int i = 0; i < n_unknowns(); ++i) {
    const Simd per_size = 1. / sizes[unknowns[i]];
    for (int j = 0; j < n_unknowns(); ++j) jacobian(i, j) *= per_size;
  }
}

/// A difference across a jump is no slope. Where it may be one, the lesser of the two sides' counts.
void LinearisedSource::add_differences(const Simd *u, int variable) {
  const auto step_to = [&](double side) {
    std::copy_n(u, n, shifted.begin());
    shifted[variable] += side * by_precision(1e-8, 3e-4) * sizes[variable];
    evaluate_others(shifted.data(), shifted_forced);
    return shifted[variable] - u[variable];
  };
  const Simd forwards = step_to(1);
  Mask may_jump = !all_lanes();
  for (const int v : unknowns) {
    slopes[v] = (shifted_forced[v] - forced[v]) / forwards;
    may_jump = may_jump | (abs(shifted_forced[v] - forced[v]) > 1e-2 * abs(forced[v]));
  }
  const Simd backwards = any(may_jump) ? step_to(-1) : forwards;
  for (const int v : unknowns) {
    const Simd other = (shifted_forced[v] - forced[v]) / backwards;
    column[v] += select(may_jump & (abs(other) < 0.5 * abs(slopes[v])), other, slopes[v]);
  }
}

double LinearisedSource::fastest_rate(int batch, double time, ConstNodes u, double negligible,
                                      const SubcellPlaces *chunks) {
  Simd fastest(0.);
  for (int node = 0; node < u.n_nodes(); ++node) {
    place = {batch, node, time, nullptr, chunks};
    evaluate(u[node]);
    differentiate(u[node], Simd(0.));
    if (all(largest_row_sum() <= max(fastest, Simd(negligible)))) continue;
    const Simd rate = spectral_radius();
    fastest = select(rate > fastest, rate, fastest);
  }
  return largest(fastest);
}

/// No eigenvalue is larger.
Simd LinearisedSource::largest_row_sum() {
  Simd most(0.);
  for (int i = 0; i < n_unknowns(); ++i) {
    Simd sum(0.);
    for (int j = 0; j < n_unknowns(); ++j) sum += abs(jacobian(i, j));
    most = max(most, sum);
  }
  return most;
}

/// By power iteration. It takes the mean of two products, since a gyration's eigenvalues come in pairs.
Simd LinearisedSource::spectral_radius() {
  const int m = n_unknowns();
  for (int i = 0; i < m; ++i) column[i] = Simd(std::cos(1. + i * i));
  Simd growth(0.), earlier(0.);
  for (int product = 0; product < 8; ++product) {
    std::copy_n(column.begin(), m, shifted.begin());
    earlier = std::exchange(growth, Simd(0.));
    for (int i = 0; i < m; ++i) {
      column[i] = std::inner_product(&jacobian(i, 0), &jacobian(i, 0) + m, shifted.data(), Simd(0.));
      growth = max(growth, abs(column[i]));
    }
    for (int i = 0; i < m; ++i) column[i] = select(growth > Simd(0.), column[i] / growth, Simd(0.));
  }
  return sqrt(growth) * sqrt(earlier);
}

}  // namespace crkfr
