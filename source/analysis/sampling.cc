#include "crkfr/analysis/sampling.h"

#include <numeric>

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;

/// Evaluates nodal data, or its derivative along direction `along`, at a reference point.
void evaluate(const Element &element, const Coordinates &reference, int n_components, const double *nodal,
              double *result, int along = -1) {
  std::array<Matrix, 3> factors;
  for (int d = 0; d < element.dim; ++d) {
    factors[d] = interpolation_matrix(element.line.points, {reference[d]});
    if (d == along) factors[d] = factors[d] * element.derivative;
  }
  TensorProduct<double>().apply({factors.data(), &factors[1], &factors[2]}, element.dim, n_components, nodal, result);
}

/// Inverts the cell's mapping by Newton's method. Returns none for a point outside the cell.
std::optional<Coordinates> reference_point(const Element &element, const std::vector<Coordinates> &nodes,
                                           const Coordinates &point) {
  const Vector span = Vector{nodes.back()} - Vector{nodes[0]};
  // Far from the origin, the coordinates have fewer digits left for the place in the cell.
  const double tolerance = 1e-9 + 1e-13 * std::sqrt(dot(Vector{point}, Vector{point}) / dot(span, span));
  Vector reference = {{0.5, 0.5, 0.5}};
  for (int iteration = 0; iteration < 30; ++iteration) {
    Vector place = {};
    std::array<Vector, 3> tangents = {Vector{}, Vector{}, Vector{{0, 0, 1}}};
    evaluate(element, reference.entries, 3, nodes[0].data(), &place[0]);
    for (int d = 0; d < element.dim; ++d) evaluate(element, reference.entries, 3, nodes[0].data(), &tangents[d][0], d);
    const double jacobian = dot(cross(tangents[0], tangents[1]), tangents[2]);
    double step_size = 0;
    for (int d = 0; d < element.dim; ++d) {
      const double step = dot(cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]), Vector{point} - place) / jacobian;
      reference[d] = std::clamp(reference[d] + step, -0.2, 1.2);
      step_size += std::abs(step);
    }
    if (step_size < 10 * tolerance) {
      const auto inside = [&](double x) { return x > -tolerance && x < 1 + tolerance; };
      return std::all_of(reference.entries.begin(), reference.entries.end(), inside) ? std::optional(reference.entries)
                                                                                     : std::nullopt;
    }
  }
  return std::nullopt;
}

/// A box that holds the cell, with room for a curved face to bulge between its nodes.
std::pair<Coordinates, Coordinates> bounds(const std::vector<Coordinates> &nodes, double margin) {
  Coordinates low = nodes[0], high = nodes[0];
  for (const Coordinates &node : nodes)
    for (int d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], node[d]);
      high[d] = std::max(high[d], node[d]);
    }
  const Vector room = margin * (Vector{high} - Vector{low});
  return {(Vector{low} - room).entries, (Vector{high} + room).entries};
}

}  // namespace

std::vector<Sample> locate(const Discretisation &space, const std::vector<Coordinates> &points) {
  if (points.empty()) return {};
  // Sorted along their widest extent, the points near a cell are found by bisection.
  const auto [first, last] = bounds(points, 0);
  const Coordinates extent = (Vector{last} - Vector{first}).entries;
  const auto axis = std::max_element(extent.begin(), extent.end()) - extent.begin();
  std::vector<int> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return points[a][axis] < points[b][axis]; });

  std::vector<Sample> samples(points.size(), {-1, {}, false});
  std::vector<double> claims(points.size(), 0);
  const double own_claim = mpi::size() - mpi::rank();
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const std::vector<Coordinates> &nodes = space.geometry.points(space.mesh.cell(cell));
    const auto box = bounds(nodes, space.batches.curved ? 0.2 : 1e-3);
    auto next =
        std::partition_point(order.begin(), order.end(), [&](int i) { return points[i][axis] < box.first[axis]; });
    for (; next != order.end() && points[*next][axis] <= box.second[axis]; ++next) {
      bool near = samples[*next].cell < 0;
      for (int d = 0; d < space.element.dim; ++d)
        near = near && points[*next][d] >= box.first[d] && points[*next][d] <= box.second[d];
      if (const auto reference = near ? reference_point(space.element, nodes, points[*next]) : std::nullopt) {
        samples[*next] = {cell, *reference, true};
        claims[*next] = own_claim;
      }
    }
  }
  claims = mpi::max(claims);
  for (std::size_t i = 0; i < points.size(); ++i) {
    samples[i].is_in_mesh = claims[i] > 0;
    if (claims[i] != own_claim) samples[i].cell = -1;
  }
  return samples;
}

std::vector<std::string> sample_columns(const Physics &physics) {
  std::vector<std::string> columns = {"t", "x", "y", "z"};
  columns.resize(1 + physics.dim);
  columns.insert(columns.end(), physics.variables.primitive_names.begin(), physics.variables.primitive_names.end());
  return columns;
}

std::vector<double> sample_rows(const Discretisation &space, const BatchArray &u, double time,
                                const std::vector<Coordinates> &points) {
  const std::vector<Sample> samples = locate(space, points);
  const int n = space.n_variables;
  std::vector<double> states(points.size() * n, 0.), nodal(space.state_size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (samples[i].cell < 0) continue;
    u.read_cell(space.batches.place(samples[i].cell), nodal.data());
    evaluate(space.element, samples[i].reference, n, nodal.data(), &states[i * n]);
  }
  states = mpi::sum(states);

  std::vector<double> rows;
  NodeArray state(1, n);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!samples[i].is_in_mesh) continue;
    rows.push_back(time);
    rows.insert(rows.end(), points[i].begin(), points[i].begin() + space.element.dim);
    std::copy_n(&states[i * n], n, state[0]);
    space.physics.to_primitive(state, state);
    for (int v = 0; v < n; ++v) rows.push_back(lane(state[0][v], 0));
  }
  return rows;
}

}  // namespace crkfr
