#include "crkfr/subcells/quadrature.h"

namespace crkfr {

/// The rule is exact for J, and so has the polynomials' order.
SubcellQuadrature::SubcellQuadrature(const Discretisation &discretisation)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      rule(gauss(std::max(2, space.element.degree / 2 + 1))) {
  for (const double point : rule.points) {
    std::vector<double> places(grid.m);
    for (int i = 0; i < grid.m; ++i) places[i] = (i + point) / grid.m;
    to_points.push_back(interpolation_matrix(space.element.line.points, places));
  }
}

void SubcellQuadrature::for_each_point(const CellKey &cell, const Action &action) const {
  const int n = static_cast<int>(to_points.size());
  const std::vector<double> jacobians = space.geometry.jacobians(cell),
                            volumes = apply_to_cell(in_all_directions(grid.means), grid.dim, 1, jacobians);
  const std::vector<Coordinates> nodes = space.geometry.points(cell);
  NodeArray points(grid.n_chunks, 3), weights(grid.n_chunks, 1);
  for (int index = 0; index < power(n, grid.dim); ++index) {
    TensorFactors factors = {};
    double weight = 1;
    for (int d = 0, rest = index; d < grid.dim; ++d, rest /= n) {
      factors[d] = &to_points[rest % n];
      weight *= rule.weights[rest % n];
    }
    std::vector<double> shares = apply_to_cell(factors, grid.dim, 1, jacobians);
    for (int i = 0; i < grid.n_subcells; ++i) shares[i] *= weight / volumes[i];
    SubcellGrid::to_chunks(shares, weights);
    SubcellGrid::to_chunks(points_between(nodes, grid.dim, factors), points);
    action(points, weights);
  }
}

}  // namespace crkfr
