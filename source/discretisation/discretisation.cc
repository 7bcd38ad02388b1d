#include "crkfr/discretisation/discretisation.h"

namespace crkfr {
namespace {

std::vector<BoundaryType> types_of(const std::vector<Boundary> &boundaries) {
  std::vector<BoundaryType> types;
  types.reserve(boundaries.size());
  for (const Boundary &boundary : boundaries) types.push_back(boundary.type);
  return types;
}

/// With the number of terms fixed, their factors stay in registers.
template <int n_terms>
CRKFR_KERNEL void combine_fixed(const Combination &combination, int size, Simd *result) {
  if constexpr (n_terms < 2 * max_stages)
    if (combination.size > n_terms) return combine_fixed<n_terms + 1>(combination, size, result);
  Vec<Simd, n_terms> factors;
  std::array<const Simd *, n_terms> arrays;
  CRKFR_UNROLL for (int term = 0; term < n_terms; ++term) {
    factors[term] = combination.factors[term];
    arrays[term] = combination.arrays[term];
  }
  CRKFR_UNROLL_BY_4 for (int i = 0; i < size; ++i) {
    Simd sum = factors[0] * arrays[0][i];
    CRKFR_UNROLL for (int term = 1; term < n_terms; ++term) sum += factors[term] * arrays[term][i];
    result[i] = sum;
  }
}

}  // namespace

std::string Problem::fault() const {
  for (const Boundary &boundary : boundaries)
    if (boundary.state && !boundary.state->fault.empty()) return boundary.state->fault;
  return forcing ? forcing->fault : "";
}

Discretisation::Discretisation(const Problem &given, const Mesh &cells, const Element &reference)
    : problem(given),
      settings(problem.scheme),
      physics(*problem.physics),
      mesh(cells),
      element(reference),
      n_variables(physics.variables.size()),
      geometry(mesh.coarse, element),
      batches(mesh, geometry, element),
      faces(mesh, batches, types_of(problem.boundaries)),
      layout(n_variables, element.n_face_nodes, settings.may_blend() || mpi::any(!faces.mortars.empty())),
      kernels(physics.kernels(element, settings.flux, batches.curved)) {}

void Discretisation::mean_weights(int batch, Simd *weights) const {
  Simd volume(0.);
  for (int node = 0; node < element.n_nodes; ++node)
    volume += weights[node] = element.weights[node] * batches.jacobian(batch, node);
  const Simd per_volume = 1. / volume;
  for (int node = 0; node < element.n_nodes; ++node) weights[node] *= per_volume;
}

void combine(const Combination &combination, int size, Simd *result) { combine_fixed<1>(combination, size, result); }

}  // namespace crkfr
