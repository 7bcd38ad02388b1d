#include "crkfr/analysis/diagnostics.h"

#include "crkfr/numerics/lane_sum.h"

namespace crkfr {
namespace {

/// Of the cell's own polynomial, at its nodes.
void squared_divergence(const Discretisation &space, int batch, ConstNodes field, Simd *result) {
  const Element &element = space.element;
  std::fill_n(result, element.n_nodes, Simd(0.));
  for (int d = 0, step = 1; d < element.dim; ++d, step *= element.n)
    for (const int first : element.face_nodes[2 * d])
      for (int p = 0; p < element.n; ++p) {
        const auto gradient = space.batches.reference_gradient(batch, first + p * step, d);
        for (int i = 0; i < element.dim; ++i) {
          if (i != d && !space.batches.curved) continue;
          Simd slope(0.);
          for (int q = 0; q < element.n; ++q) slope += element.derivative(p, q) * field[first + q * step][i];
          result[first + p * step] += gradient[i] * slope;
        }
      }
  for (int node = 0; node < element.n_nodes; ++node) {
    if (space.batches.radii(batch)) {
      const Simd per_radius = space.batches.per_radius(batch, node);
      result[node] = select(per_radius == Simd(0.), Simd(0.), result[node] + per_radius * field[node][1]);
    }
    result[node] *= result[node];
  }
}

}  // namespace

std::vector<double> diagnostics(const Discretisation &space, const BatchArray &u) {
  const Variables &variables = space.physics.variables;
  const Variables::Placed *magnetic = variables.first_of(Field::magnetic);
  const int n = space.n_variables, n_nodes = space.element.n_nodes, n_positives = variables.n_positives();
  // The sums over batches have extended precision, so that a conserved total shows no noise of its own.
  std::vector<long double> integrals(n + 4, 0);
  SimdArray weights(n_nodes);
  const auto integrate = [&](int index, ConstNodes integrand) {
    LaneSum sum;
    for (int node = 0; node < n_nodes; ++node) sum.add(weights[node], *integrand[node]);
    integrals[index] += sum.total();
  };
  NodeArray values(n_nodes, 1), positives(n_nodes, n_positives), ones(n_nodes, 1);
  fill(ones, Simd(1.));
  Simd least_density(Range::infinity), least_pressure(Range::infinity), largest_square(0.);

  for (int batch = 0; batch < space.batches.size(); ++batch) {
    for (int node = 0; node < n_nodes; ++node) weights[node] = space.batches.volume_weight(batch, node);
    for (int v = 0; v < n; ++v) integrate(v, u[batch].columns(v, 1));
    space.physics.entropy(u[batch], values);
    integrate(n, values);
    space.physics.kinetic_energy(u[batch], values);
    integrate(n + 1, values);
    space.physics.reported(u[batch], positives);
    for (int quantity = 0; quantity < n_positives; ++quantity) {
      Simd &least = quantity < variables.n_densities ? least_density : least_pressure;
      for (int node = 0; node < n_nodes; ++node) least = min(least, positives[node][quantity]);
    }
    if (!magnetic) continue;
    squared_divergence(space, batch, u[batch].columns(magnetic->first, 3), values[0]);
    integrate(n + 2, values);
    integrate(n + 3, ones);
    for (int node = 0; node < n_nodes; ++node) largest_square = max(largest_square, *values[node]);
  }

  const std::vector<double> sums = mpi::sum(std::vector<double>(integrals.begin(), integrals.end()));
  const std::vector<double> maxima =
      mpi::max({-smallest(least_density), -smallest(least_pressure), largest(largest_square)});
  std::vector<double> row(sums.begin(), sums.begin() + variables.n_conserved());
  row.insert(row.end(), {sums[n], sums[n + 1], -maxima[0], -maxima[1]});
  if (magnetic) row.insert(row.end(), {std::sqrt(sums[n + 2] / sums[n + 3]), std::sqrt(maxima[2])});
  for (const Total &total : variables.totals) {
    row.push_back(0);
    for (const auto &[v, weight] : total.terms) row.back() += weight * sums[v];
  }
  return row;
}

std::vector<ErrorNorms> errors(const Discretisation &space, const BatchArray &u, PointFunction &exact, double time) {
  const Element &element = space.element;
  const Quadrature rule = gauss(element.degree + 3);
  const Matrix to_gauss = interpolation_matrix(element.line.points, rule.points);
  const TensorFactors factors = in_all_directions(to_gauss);
  const std::vector<double> weights = tensor_weights(rule.weights, element.dim);
  const int n = space.n_variables, n_points = static_cast<int>(weights.size());

  TensorProduct<double> tensor_product;
  std::vector<double> nodal(space.state_size()), computed(n_points * n), jacobians(n_points), primitives(n);
  std::vector<Coordinates> points(n_points);
  std::vector<double> sums(2 * n + 1, 0.), maxima(n, 0.);
  NodeArray state(1, n);
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    u.read_cell(space.batches.place(cell), nodal.data());
    tensor_product.apply(factors, element.dim, n, nodal.data(), computed.data());
    tensor_product.apply(factors, element.dim, 3, space.geometry.points(space.mesh.cell(cell))[0].data(),
                         points[0].data());
    tensor_product.apply(factors, element.dim, 1, space.geometry.jacobians(space.mesh.cell(cell)).data(),
                         jacobians.data());
    for (int q = 0; q < n_points; ++q) {
      exact.evaluate(points[q], time, nullptr, primitives.data());
      std::copy(primitives.begin(), primitives.end(), state[0]);
      space.physics.to_conserved(state, state);
      const double weight = weights[q] * jacobians[q];
      sums.back() += weight;
      for (int v = 0; v < n; ++v) {
        const double error = std::abs(computed[q * n + v] - lane(state[0][v], 0));
        sums[2 * v] += weight * error;
        sums[2 * v + 1] += weight * error * error;
        maxima[v] = std::max(maxima[v], error);
      }
    }
  }
  sums = mpi::sum(sums);
  maxima = mpi::max(maxima);
  std::vector<ErrorNorms> norms(space.physics.variables.n_conserved());
  for (std::size_t v = 0; v < norms.size(); ++v)
    norms[v] = {sums[2 * v] / sums.back(), std::sqrt(sums[2 * v + 1] / sums.back()), maxima[v]};
  return norms;
}

}  // namespace crkfr
