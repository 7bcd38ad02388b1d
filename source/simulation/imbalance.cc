#include "crkfr/simulation/imbalance.h"

#include "crkfr/boundaries/condition.h"
#include "crkfr/solver/nodal_states.h"
#include "crkfr/sweep/equilibrium.h"

namespace crkfr {
namespace {

/// Adds `share` times the moments of the rates.
void add_moments(const Discretisation &space, double share, const BatchArray &rates, Imbalance &result) {
  const Element &element = space.element;
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const auto [batch, l] = space.batches.place(cell);
    for (int node = 0; node < element.n_nodes; ++node) {
      std::array<double, 4> weights = {share * lane(space.batches.volume_weight(batch, node), l)};
      for (int d = 0; d < element.dim; ++d)
        weights[d + 1] = weights[0] * (element.line.points[element.index_along(node, d)] - 0.5);
      const Simd *rate = rates[batch][node];
      for (CellImbalance &variable : result.cells[cell].variables) {
        for (int i = 0; i <= element.dim; ++i) variable.moments[i] += weights[i] * lane(*rate, l);
        ++rate;
      }
    }
  }
}

void add_scales(const Discretisation &space, const BatchArray &sources, Imbalance &result) {
  SimdArray own(space.n_variables, Simd(0.)), sizes(space.n_variables);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const Simd *u = space.equilibrium[batch][node], weight = space.batches.volume_weight(batch, node);
      if (space.physics.has_source) space.physics.source(u, nullptr, own.data());
      space.physics.variables.typical_sizes(u, sizes.data(), 1);
      for (int l = 0; l < lanes; ++l)
        for (int v = 0; v < space.physics.variables.n_conserved(); ++v) {
          CellImbalance &variable = result.cells[space.batches.cell(batch, l)].variables[v];
          variable.source += lane(weight * abs(sources[batch][node][v]), l);
          variable.own_source += lane(weight * abs(own[v]), l);
          variable.size += lane(weight * sizes[v], l);
        }
    }
}

void mark_boundaries(const Discretisation &space, const std::vector<BoundaryPatch> &patches, Imbalance &result) {
  for (const BoundaryPatch &patch : patches)
    for (int l = 0; l < patch.faces.n_faces; ++l) {
      CellOfEquilibrium &cell = result.cells[patch.faces.cells[l]];
      cell.is_at_boundary = true;
      cell.is_heated = cell.is_heated || (patch.condition.conducts() && patch.condition.formulas);
      // A box's mapping is followed ever more closely as the degree rises.
      if (!patch.condition.is_open() && !space.mesh.coarse.is_box)
        cell.wall_error = std::max(cell.wall_error, patch.normal_error(l));
    }
}

double variation_of_vectors(const Discretisation &space) {
  const int n = space.n_variables;
  // The largest value, negated value and size of each variable.
  std::vector<double> most(3 * n, -HUGE_VAL);
  SimdArray sizes(n);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const Simd *u = space.equilibrium[batch][node];
      space.physics.variables.typical_sizes(u, sizes.data(), 1);
      for (int i = 0; i < 3 * n; ++i)
        most[i] = std::max(most[i], largest(i < n ? u[i] : i < 2 * n ? -u[i - n] : sizes[i - 2 * n]));
    }
  most = mpi::max(most);
  double variation = 0;
  for (const Variables::Placed &field : space.physics.variables.fields)
    for (int v = field.first; v < field.first + field.n_components && field.is_vector(); ++v)
      if (most[2 * n + v] > 0) variation = std::max(variation, (most[v] + most[n + v]) / most[2 * n + v]);
  return variation;
}

}  // namespace

Imbalance imbalance_at_degree(const Problem &problem, const Mesh &mesh, int degree) {
  Problem plain = problem;
  plain.scheme.degree = degree;
  plain.scheme.max_blending = 0;
  plain.scheme.positivity = plain.scheme.entropy_guard = false;
  const Element element(mesh.coarse.dim, degree);
  Discretisation space(plain, mesh, element);
  space.equilibrium = equilibrium_at_nodes(space);
  Imbalance result;
  for (const CellKey &cell : mesh.own_cells()) {
    result.cells.emplace_back().variables.resize(space.physics.variables.n_conserved());
    mesh.coarse.place(cell, {0.5}, &result.cells.back().centre);
  }
  result.variation = variation_of_vectors(space);

  EquilibriumProbe probe(space);
  probe.sweep.check_formulas(space.equilibrium, 0);
  result.frequency = probe.state.survey.frequency;
  add_scales(space, probe.sources(), result);
  mark_boundaries(space, probe.sweep.patches, result);
  // A face flux may damp a contact that lies on its face. Seen from the other side, the damping has the other sign.
  add_moments(space, 0.5, probe.whole_rates(0), result);
  probe.state.u = state_across_faces(space, *problem.equilibrium, space.equilibrium);
  add_moments(space, 0.5, probe.whole_rates(0), result);
  return result;
}

}  // namespace crkfr
