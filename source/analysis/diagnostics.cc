#include "crkfr/analysis/diagnostics.h"

#include "crkfr/analysis/parts.h"
#include "crkfr/numerics/lane_sum.h"
#include "crkfr/subcells/slopes.h"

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

/// By central differences.
void squared_divergence(const Discretisation &space, const CapturedCell &cell, int first, Simd *result) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  const SubcellGeometry &geometry = *cell.geometry;
  NodeArray slopes(grid.n_chunks, 3);
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
    result[chunk] = space.batches.revolved ? *geometry.per_radius()[chunk] * cell.u[chunk][first + 1] : Simd(0.);
  for (int d = 0; d < grid.dim; ++d) {
    central_slopes(grid, d, cell.u.view().columns(first, 3), slopes);
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
      result[chunk] += *geometry.per_widths(d)[chunk] *
                       dot(slopes.view().vector<3>(chunk), geometry.unit_normals(d).vector<3>(chunk));
  }
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) result[chunk] *= result[chunk];
}

}  // namespace

std::vector<double> diagnostics(const Discretisation &space, const BatchArray &u, const CapturedCells &captured) {
  const Variables &variables = space.physics.variables;
  const Variables::Placed *magnetic = variables.first_of(Field::magnetic);
  const int n = space.n_variables, n_positives = variables.n_positives();
  // The sums over batches have extended precision, so that a conserved total shows no noise of its own.
  std::vector<long double> integrals(n + 4, 0);
  const int most_nodes = std::max(space.element.n_nodes, SubcellGrid::of(space.element).n_chunks);
  NodeArray values(most_nodes, 1), squares = values, ones = values, positives(most_nodes, n_positives);
  fill(ones, Simd(1.));
  Simd least_density(Range::infinity), least_pressure(Range::infinity), largest_square(0.);

  const auto add = [&](ConstNodes states, const Simd *weights, const Mask &counts) {
    const auto integrate = [&](int index, ConstNodes integrand) {
      LaneSum sum;
      for (int node = 0; node < states.n_nodes(); ++node) sum.add(weights[node], *integrand[node]);
      integrals[index] += sum.total();
    };
    for (int v = 0; v < n; ++v) integrate(v, states.columns(v, 1));
    space.physics.entropy(states, values);
    integrate(n, values);
    space.physics.kinetic_energy(states, values);
    integrate(n + 1, values);
    space.physics.reported(states, positives);
    for (int quantity = 0; quantity < n_positives; ++quantity) {
      Simd &least = quantity < variables.n_densities ? least_density : least_pressure;
      for (int node = 0; node < states.n_nodes(); ++node)
        least = select(counts, min(least, positives[node][quantity]), least);
    }
    if (!magnetic) return;
    integrate(n + 2, squares);
    integrate(n + 3, ones);
    for (int node = 0; node < states.n_nodes(); ++node)
      largest_square = max(largest_square, select(counts, *squares[node], Simd(0.)));
  };
  for_each_part(
      space, captured,
      [&](int batch, const Simd *weights, const Mask &counts) {
        if (magnetic) squared_divergence(space, batch, u[batch].columns(magnetic->first, 3), squares[0]);
        add(u[batch], weights, counts);
      },
      [&](const CapturedCell &cell, const Simd *weights) {
        if (magnetic) squared_divergence(space, cell, magnetic->first, squares[0]);
        add(cell.u, weights, all_lanes());
      });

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

std::vector<ErrorNorms> errors(const Discretisation &space, const BatchArray &u, const CapturedCells &captured,
                               PointFunction &exact, double time) {
  const Element &element = space.element;
  const SubcellGrid &grid = SubcellGrid::of(element);
  const Quadrature rule = gauss(element.degree + 3);
  const Matrix to_gauss = interpolation_matrix(element.line.points, rule.points);
  const std::vector<double> gauss_weights = tensor_weights(rule.weights, element.dim);
  const int n = space.n_variables;

  std::vector<double> sums(2 * n + 1, 0.), maxima(n, 0.), primitives(n);
  NodeArray state(1, n);
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const Batches::Place place = space.batches.place(cell);
    const bool is_captured = captured.has(place);
    const TensorFactors factors = in_all_directions(is_captured ? grid.at_centres : to_gauss);
    const std::vector<double> points = points_in_cell(space, place, factors),
                              jacobians = apply_to_cell(factors, element.dim, 1,
                                                        space.geometry.jacobians(space.mesh.cell(cell))),
                              computed = is_captured ? SubcellGrid::from_chunks(captured[place].u, grid.n_subcells)
                                                     : apply_to_cell(factors, element.dim, n,
                                                                     values_in_lane(u[place.batch], place.lane));
    for (std::size_t q = 0; q < jacobians.size(); ++q) {
      exact.evaluate({points[3 * q], points[3 * q + 1], points[3 * q + 2]}, time, nullptr, primitives.data());
      std::copy(primitives.begin(), primitives.end(), state[0]);
      space.physics.to_conserved(state, state);
      const double weight = (is_captured ? 1. / grid.n_subcells : gauss_weights[q]) * jacobians[q];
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
