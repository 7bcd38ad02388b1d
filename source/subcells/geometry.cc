#include "crkfr/subcells/geometry.h"

#include <numeric>

namespace crkfr {
namespace {

/// By subcell, the normals of the lower and of the upper subfaces across one direction.
using SubcellNormals = std::array<std::vector<double>, 2>;

SubcellNormals mean_normals(const Discretisation &space, Batches::Place place, int d) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  std::vector<double> nodal(3 * space.element.n_nodes, 0.);
  for (int node = 0; node < space.element.n_nodes; ++node)
    for (int x = 0; x < grid.dim; ++x)
      nodal[3 * node + x] = lane(space.batches.metric(place.batch)[node][d * grid.dim + x], place.lane);
  SubcellNormals normals;
  for (int side = 0; side < 2; ++side) {
    TensorFactors factors = in_all_directions(grid.means);
    factors[d] = &grid.at_edges[side];
    normals[side] = apply_to_cell(factors, grid.dim, 3, nodal);
  }
  return normals;
}

/// The weighted normals of a body of revolution should have no divergence along the axis, but have one of the size of
/// the truncation error. This evens it out along each line, by the inner subfaces alone.
void close_along_axis(const SubcellGrid &grid, std::array<SubcellNormals, 3> &normals) {
  const auto defect = [&](int i) {
    return normals[0][1][3 * i] - normals[0][0][3 * i] + normals[1][1][3 * i] - normals[1][0][3 * i];
  };
  for (int d = 0; d < 2; ++d)
    for (int line = 0; line < grid.m; ++line) {
      const auto at = [&](int depth) { return grid.subcell_at(2 * d, line, depth); };
      double mean = 0;
      for (int depth = 0; depth < grid.m; ++depth) mean += defect(at(depth)) / grid.m;
      for (int depth = 0; depth + 1 < grid.m; ++depth)
        normals[d][0][3 * at(depth + 1)] = normals[d][1][3 * at(depth)] -= defect(at(depth)) - mean;
    }
}

}  // namespace

std::vector<double> apply_to_cell(const TensorFactors &factors, int dim, int width, std::vector<double> values) {
  std::vector<double> result;
  for (int d = 0, n_inner = width; d < dim; n_inner *= factors[d++]->rows) {
    const int n_outer = static_cast<int>(values.size()) / (n_inner * factors[d]->columns);
    result.resize(static_cast<std::size_t>(n_outer) * factors[d]->rows * n_inner);
    apply_along(*factors[d], n_outer, n_inner, values.data(), result.data());
    std::swap(values, result);
  }
  return values;
}

std::vector<double> values_in_lane(ConstNodes nodal, int l) {
  std::vector<double> values;
  values.reserve(nodal.size());
  for_each_entry(nodal, [&](int node, int v) { values.push_back(lane(nodal[node][v], l)); });
  return values;
}

void at_subcell_centres(const SubcellGrid &grid, ConstNodes nodal, int l, Nodes chunks) {
  SubcellGrid::to_chunks(
      apply_to_cell(in_all_directions(grid.at_centres), grid.dim, nodal.width(), values_in_lane(nodal, l)), chunks);
}

std::vector<double> jacobians_at(const Discretisation &space, Batches::Place place) {
  std::vector<double> jacobians(space.element.n_nodes);
  for (int node = 0; node < space.element.n_nodes; ++node)
    jacobians[node] = lane(space.batches.jacobian(place.batch, node), place.lane);
  return jacobians;
}

std::vector<double> points_in_cell(const Discretisation &space, Batches::Place place, const TensorFactors &factors) {
  return points_between(space.geometry.points(space.mesh.cell(space.batches.cell(place.batch, place.lane))),
                        space.element.dim, factors);
}

std::vector<double> points_between(const std::vector<Coordinates> &nodes, int dim, const TensorFactors &factors) {
  // From the cell's corner, so that points in a row keep exactly the same coordinate.
  std::vector<double> points;
  for (const Coordinates &node : nodes)
    for (int x = 0; x < 3; ++x) points.push_back(node[x] - nodes[0][x]);
  points = apply_to_cell(factors, dim, 3, std::move(points));
  for (std::size_t i = 0; i < points.size(); ++i) points[i] += nodes[0][i % 3];
  return points;
}

NodeArray subcell_centres(const Discretisation &space, Batches::Place place) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  NodeArray centres(grid.n_chunks, 3);
  SubcellGrid::to_chunks(points_in_cell(space, place, in_all_directions(grid.at_centres)), centres);
  return centres;
}

void SubfaceNormals::set(const SubcellGrid &grid, ConstNodes nodal, int l, bool is_uniform) {
  n_chunks = grid.n_face_chunks;
  stride = is_uniform ? 0 : width;
  values.assign(is_uniform ? width : n_chunks * width, Simd(0.));
  const Nodes all(values.data(), is_uniform ? 1 : n_chunks, width);
  grid.face_means.to_subfaces(is_uniform ? nodal.nodes(0, 1) : nodal, l, all.columns(0, grid.dim));
  for (int chunk = 0; chunk < all.n_nodes(); ++chunk) {
    const Vec<Simd, 3> normal = all.vector<3>(chunk);
    all[chunk][6] = sqrt(dot(normal, normal));
    all.columns(3, 3).vector<3>(chunk) = (1. / all[chunk][6]) * normal;
  }
}

void SubfaceNormals::set_outwards(const Discretisation &space, Batches::Place place, int face) {
  const bool is_uniform = space.batches.is_affine(place.batch);
  std::array<std::array<Simd, 3>, power(max_degree + 1, 2)> nodal;
  const int count = is_uniform ? 1 : space.element.n_face_nodes;
  for (int k = 0; k < count; ++k) nodal[k] = space.batches.outward_normal(place.batch, face, k);
  set(SubcellGrid::of(space.element), {nodal[0].data(), count, 3}, place.lane, is_uniform);
}

SubcellGeometry::SubcellGeometry(const Discretisation &space, Batches::Place place)
    : dim(space.element.dim),
      n_chunks(SubcellGrid::of(space.element).n_chunks),
      is_uniform(space.batches.is_affine(place.batch)),
      terms(is_uniform ? 1 : n_chunks, dim * per_direction + 1) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  std::vector<double> jacobians = jacobians_at(space, place);
  if (is_uniform) {
    jacobians.assign(grid.n_subcells, jacobians[0]);
    set_uniform(space, place);
  } else {
    jacobians = apply_to_cell(in_all_directions(grid.means), dim, 1, std::move(jacobians));
    set_curved(space, place, jacobians);
  }
  for (int d = 0; d < dim; ++d) set_centres(d);
  volume = std::accumulate(jacobians.begin(), jacobians.end(), 0.) / grid.n_subcells;
  shares = NodeArray(n_chunks, 1);
  for (int i = 0; i < grid.n_subcells; ++i)
    value_at(shares, i, 0) = static_cast<Real>(jacobians[i] / (volume * grid.n_subcells));
  if (space.batches.revolved) copy(subcell_centres(space, place).view().columns(1, 1), radii = shares);
  for (int face = 0; face < 2 * dim; ++face) faces[face].set_outwards(space, place, face);
}

void SubcellGeometry::set_uniform(const Discretisation &space, Batches::Place place) {
  const Simd *metric = space.batches.metric(place.batch)[0];
  for (int d = 0; d < dim; ++d) {
    const std::array<Simd, 3> normal = space.batches.outward_normal(place.batch, 2 * d + 1, 0);
    for (int i = 0; i < 6; ++i) edit(d, 5, 6)[0][i] = Simd(lane(normal[i % 3], place.lane));
    *edit(d, 4, 1)[0] = Simd(subcells_per_direction(space.element.degree) *
                             lane(metric[space.batches.curved ? dim * dim : d], place.lane));
  }
}

void SubcellGeometry::set_curved(const Discretisation &space, Batches::Place place,
                                 const std::vector<double> &jacobians) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  std::array<SubcellNormals, 3> all;
  for (int d = 0; d < dim; ++d) all[d] = mean_normals(space, place, d);
  if (space.batches.revolved) close_along_axis(grid, all);
  std::vector<double> per_volumes = jacobians;
  for (double &value : per_volumes) value = grid.m / value;
  for (int d = 0; d < dim; ++d) {
    SubcellGrid::to_chunks(per_volumes, edit(d, 4, 1));
    for (int side = 0; side < 2; ++side) SubcellGrid::to_chunks(all[d][side], edit(d, 5 + 3 * side, 3));
    for (int chunk = 0; chunk < n_chunks; ++chunk)
      *edit(dim, 0, 1)[chunk] += *scales(d)[chunk] * (normals(d, 1)[chunk][1] - normals(d, 0)[chunk][1]);
  }
}

void SubcellGeometry::set_centres(int d) {
  for (int chunk = 0; chunk < terms.view().n_nodes(); ++chunk) {
    const Vec<Simd, 3> normal = mean(normals(d, 0).vector<3>(chunk), normals(d, 1).vector<3>(chunk));
    const Simd area = sqrt(dot(normal, normal));
    edit(d, 0, 3).vector<3>(chunk) = (1. / area) * normal;
    *edit(d, 3, 1)[chunk] = area * *scales(d)[chunk];
  }
}

std::shared_ptr<const SubcellGeometry> geometry_of(const Discretisation &space, Batches::Place place) {
  if (space.batches.curved) return std::make_shared<SubcellGeometry>(space, place);
  std::shared_ptr<const SubcellGeometry> &shared =
      space.subcells_of_box[space.mesh.level(space.batches.cell(place.batch, place.lane))];
  if (!shared) shared = std::make_shared<SubcellGeometry>(space, place);
  return shared;
}

std::array<Crossing, 3> SubcellGeometry::crossings() const {
  std::array<Crossing, 3> all;
  for (int d = 0; d < dim; ++d) all[d] = {unit_normals(d), per_widths(d)};
  return all;
}

}  // namespace crkfr
