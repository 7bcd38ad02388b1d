#include "crkfr/subcells/given_fields.h"

#include <numeric>

namespace crkfr {
namespace {

/// Where the nodes' mean is the subcells' within this share of the field's range, the nodes keep their values.
constexpr double negligible_shift = 1e-3;

Nodes given_part(const Physics &physics, Nodes u) {
  return u.columns(physics.variables.n_conserved(), physics.variables.n_given());
}

}  // namespace

GivenFields::GivenFields(const Discretisation &discretisation)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      quadrature(space),
      n(space.physics.variables.n_given()) {}

NodeArray GivenFields::means_of_formulas(const CellKey &cell) const {
  NodeArray means(grid.n_chunks, n), values(1, n);
  quadrature.for_each_point(cell, [&](ConstNodes points, ConstNodes weights) {
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
      space.problem.given->evaluate(points[chunk], 0, nullptr, values[0]);
      accumulate(means.view().nodes(chunk, 1), *weights[chunk], values);
    }
  });
  return means;
}

double GivenFields::volume_of(const CellKey &cell) const {
  const Values &weights = space.element.weights;
  return std::inner_product(weights.begin(), weights.end(), space.geometry.jacobians(cell).begin(), 0.);
}

GivenFields::Values GivenFields::mean_over(const CellKey &cell, ConstNodes subcells) const {
  const Values volumes = apply_to_cell(in_all_directions(grid.means), grid.dim, 1, space.geometry.jacobians(cell));
  const double volume = std::accumulate(volumes.begin(), volumes.end(), 0.);
  Values mean(n, 0.);
  for (int i = 0; i < grid.n_subcells; ++i)
    for (int v = 0; v < n; ++v) mean[v] += volumes[i] / volume * value_in(subcells, i, v);
  return mean;
}

GivenFields::Values GivenFields::find_mean(const CellKey &cell) const {
  Values mean(n, 0.);
  const double volume = volume_of(cell);
  if (cell.level < space.given_means->finest_level) {
    for (int c = 0; c < 1 << grid.dim; ++c) {
      const Values own = find_mean(cell.child(c));
      for (int v = 0; v < n; ++v) mean[v] += volume_of(cell.child(c)) / volume * own[v];
    }
    return mean;
  }
  const Values of_subcells = mean_over(cell, means_of_formulas(cell)), jacobians = space.geometry.jacobians(cell);
  const std::vector<Coordinates> points = space.lane_points(cell);
  Values values(n), distance(n, 0.);
  for (int node = 0; node < space.element.n_nodes; ++node) {
    space.problem.given->evaluate(points[node], 0, nullptr, values.data());
    for (int v = 0; v < n; ++v) {
      mean[v] += space.element.weights[node] * jacobians[node] / volume * values[v];
      distance[v] = std::max(distance[v], std::abs(values[v] - of_subcells[v]));
    }
  }
  for (int v = 0; v < n; ++v)
    if (std::abs(mean[v] - of_subcells[v]) > negligible_shift * distance[v]) mean[v] = of_subcells[v];
  return mean;
}

const GivenFields::Values &GivenFields::mean_of(const CellKey &cell) const {
  Values &known = space.given_means->by_cell[{cell.tree, cell.level, cell.position}];
  if (known.empty()) known = find_mean(cell);
  return known;
}

NodeArray GivenFields::on_subcells(const CellKey &cell) const {
  NodeArray values = means_of_formulas(cell);
  if (!have_one_mean(space)) return values;
  const Values own = mean_over(cell, values), &wanted = mean_of(cell);
  for_each_entry(values, [&](int chunk, int v) { values[chunk][v] += Simd(wanted[v] - own[v]); });
  return values;
}

void GivenFields::shift_to_means(BatchArray &nodal) const {
  SimdArray weights(space.element.n_nodes), shifts(n);
  for_each_lane(space, [&](int batch, int l, const CellKey &cell) {
    for (int v = 0; v < n; ++v) lane(shifts[v], l) = static_cast<Real>(mean_of(cell)[v]);
    if (l + 1 < lanes) return;
    space.mean_weights(batch, weights);
    for_each_entry(nodal[batch], [&](int node, int v) { shifts[v] -= weights[node] * nodal[batch][node][v]; });
    for_each_entry(nodal[batch], [&](int node, int v) { nodal[batch][node][v] += shifts[v]; });
  });
}

NodeArray at_same_level(const Physics &physics, ConstNodes u, ConstNodes given) {
  NodeArray result(u.n_nodes(), u.width()), jumps = result;
  copy(u, result);
  copy(given, given_part(physics, result));
  physics.damped_jump(result, u, jumps);
  accumulate(result, Simd(1.), jumps);
  return result;
}

Mask is_under_water(const Physics &physics, ConstNodes u) {
  Mask is_wet = physics.admissible(u);
  for (int i = 0; i < u.n_nodes() && physics.has_dry_land; ++i) is_wet = is_wet & (u[i][0] > Simd(dry_depth));
  return is_wet;
}

void lay_on(const Physics &physics, const std::vector<NodeArray> &given, const std::vector<Nodes> &cells) {
  std::vector<NodeArray> level;
  bool is_wet = true;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    level.push_back(at_same_level(physics, cells[c], given[c]));
    is_wet = is_wet && all(is_under_water(physics, cells[c]) & is_under_water(physics, level[c]));
  }
  for (std::size_t c = 0; c < cells.size(); ++c) {
    if (is_wet) copy(level[c], cells[c]);
    copy(given[c], given_part(physics, cells[c]));
  }
}

}  // namespace crkfr
