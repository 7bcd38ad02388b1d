#include "crkfr/analysis/sampling.h"

#include "crkfr/analysis/cell_points.h"
#include "crkfr/mesh/boundary_error.h"
#include "crkfr/subcells/point_values.h"

#include <numeric>

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;

/// Sorted along their widest extent, the points in a box are found by bisection.
class SortedPoints {
 public:
  SortedPoints(const std::vector<Coordinates> &given, int dimension)
      : points(given), dim(dimension), order(points.size()) {
    const auto [first, last] = bounds(points, 0);
    const Coordinates extent = (Vector{last} - Vector{first}).entries;
    axis = static_cast<int>(std::max_element(extent.begin(), extent.end()) - extent.begin());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](int a, int b) { return points[a][axis] < points[b][axis]; });
  }

  /// Calls `action(index, point)`.
  template <class Action>
  void for_each_in(const std::pair<Coordinates, Coordinates> &box, const Action &action) const {
    auto next =
        std::partition_point(order.begin(), order.end(), [&](int i) { return points[i][axis] < box.first[axis]; });
    for (; next != order.end() && points[*next][axis] <= box.second[axis]; ++next) {
      bool inside = true;
      for (int d = 0; d < dim; ++d)
        inside = inside && points[*next][d] >= box.first[d] && points[*next][d] <= box.second[d];
      if (inside) action(*next, points[*next]);
    }
  }

 private:
  const std::vector<Coordinates> &points;
  int dim, axis = 0;
  std::vector<int> order;
};

/// Of the cells that ranks have found for a point, the first along the curve keeps it.
void settle_claims(const Mesh &mesh, std::vector<Sample> &samples) {
  std::vector<double> claims(samples.size(), 0.);
  for (std::size_t i = 0; i < samples.size(); ++i)
    if (samples[i].cell >= 0) claims[i] = 1. / (1 + mesh.curve().stretch_of(mesh.cell(samples[i].cell)));
  const std::vector<double> best = mpi::max(claims);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i].is_in_mesh = best[i] > 0;
    if (claims[i] != best[i]) samples[i].cell = -1;
  }
}

/// A point on a curved boundary may lie just outside the cells, and then takes the nearest point inside.
void take_nearest_on_boundary(const Discretisation &space, const SortedPoints &points, std::vector<Sample> &samples) {
  std::vector<double> nearness(samples.size(), -HUGE_VAL);
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell)
    for (int face = 0; face < space.element.n_faces; ++face) {
      if (space.mesh.connectivity().link(cell, face).kind != Link::boundary) continue;
      const CellKey &key = space.mesh.cell(cell);
      const std::vector<Coordinates> &nodes = space.geometry.points(key);
      auto box = bounds(nodes, 0.2);
      // The error belongs to the user's cell, of which this may be a small part.
      const Vector span = Vector{box.second} - Vector{box.first};
      const double reach =
          std::ldexp(0.3 * std::sqrt(dot(span, span)), space.mesh.coarse.is_box ? space.mesh.level(cell) : key.level);
      for (int d = 0; d < 3; ++d) {
        box.first[d] -= reach;
        box.second[d] += reach;
      }
      std::optional<double> error;
      points.for_each_in(box, [&](int i, const Coordinates &point) {
        if (samples[i].is_in_mesh) return;
        if (!error) error = boundary_error(space.mesh.coarse, key, face, space.element.degree);
        const NearestPoint nearest = nearest_on_face(space.element, nodes, face, point);
        if (nearest.distance > *error || -nearest.distance <= nearness[i]) return;
        nearness[i] = -nearest.distance;
        samples[i] = {cell, nearest.reference, false};
      });
    }
  const std::vector<double> best = mpi::max(nearness);
  for (std::size_t i = 0; i < samples.size(); ++i)
    if (nearness[i] < best[i]) samples[i].cell = -1;
  settle_claims(space.mesh, samples);
}

void interpolate(const Discretisation &space, ConstNodes of_batch, const Sample &where, double *result) {
  const int l = space.batches.place(where.cell).lane;
  std::vector<double> nodal;
  nodal.reserve(of_batch.size());
  for_each_entry(of_batch, [&](int node, int v) { nodal.push_back(lane(of_batch[node][v], l)); });
  evaluate(space.element, where.reference, of_batch.width(), nodal.data(), result);
}

/// The fields' formulas see the primitive variables of the same row.
void fill_row(const Snapshot &snapshot, const Quantities &fields, QuantityValues &evaluator, const Sample &where,
              const Coordinates &point, double *row) {
  const Discretisation &space = snapshot.space;
  const int n = space.n_variables, batch = space.batches.place(where.cell).batch;
  NodeArray inputs(1, std::max(fields.inputs.size(), n));
  std::vector<double> values(inputs.view().width());
  const bool is_captured = snapshot.captured.has(space.batches.place(where.cell));
  if (is_captured) {
    const SubcellGrid &grid = SubcellGrid::of(space.element);
    const ConstNodes chunks = evaluator.inputs_of(snapshot.captured[space.batches.place(where.cell)]);
    evaluate_shown(
        grid, shown_values(grid, chunks.columns(0, fields.size() > 0 ? chunks.width() : n), space.physics.variables),
        where.reference, values.data());
  } else {
    if (fields.size() > 0) interpolate(space, evaluator.inputs_of(batch), where, values.data());
    interpolate(space, snapshot.u[batch], where, values.data());
  }
  std::copy(values.begin(), values.end(), inputs[0]);
  if (!is_captured) space.physics.to_primitive(inputs.view().columns(0, n), inputs.view().columns(0, n));
  // The scheme keeps the bounds at the nodes, and a polynomial may pass them in between.
  if (const Variables::Placed *share = space.physics.variables.first_of(Field::fraction);
      share && space.physics.has_interfaces)
    inputs[0][share->first] = min(max(inputs[0][share->first], Simd(0.)), Simd(1.));
  for (int k = 0; k < static_cast<int>(space.physics.variables.hottest.size()); ++k)
    inputs[0][k] = max(inputs[0][k], Simd(0.));
  for (int v = 0; v < space.physics.variables.n_named(); ++v) *row++ = lane(inputs[0][v], 0);
  if (fields.size() > 0) {
    evaluator.add_of_state(inputs);
    NodeArray place(1, 3), results(1, fields.size());
    std::copy(point.begin(), point.end(), place[0]);
    fields.evaluate(place, snapshot.time, inputs, results);
    for (int i = 0; i < fields.size(); ++i) row[i] = lane(results[0][i], 0);
  }
  if (fields.inputs.n_averages > 0) interpolate(space, snapshot.means[batch], where, row + fields.size());
}

}  // namespace

std::vector<Sample> locate(const Discretisation &space, const std::vector<Coordinates> &points) {
  if (points.empty()) return {};
  const SortedPoints sorted(points, space.element.dim);
  std::vector<Sample> samples(points.size(), {-1, {}, false});
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const std::vector<Coordinates> &nodes = space.geometry.points(space.mesh.cell(cell));
    sorted.for_each_in(bounds(nodes, space.batches.curved ? 0.2 : 1e-3), [&](int i, const Coordinates &point) {
      if (samples[i].cell >= 0) return;
      if (const auto reference = reference_point(space.element, nodes, point)) samples[i] = {cell, *reference, true};
    });
  }
  settle_claims(space.mesh, samples);
  const bool all_found =
      std::all_of(samples.begin(), samples.end(), [](const Sample &sample) { return sample.is_in_mesh; });
  if (space.batches.curved && !all_found) take_nearest_on_boundary(space, sorted, samples);
  return samples;
}

std::vector<double> sample_rows(const Snapshot &snapshot, const Quantities &fields,
                                const std::vector<Coordinates> &points, const std::vector<Sample> &samples) {
  const int dim = snapshot.space.element.dim;
  const int width = snapshot.space.physics.variables.n_named() + fields.size() + fields.inputs.n_averages;
  QuantityValues evaluator(fields, snapshot);
  std::vector<double> values(points.size() * width, 0.), rows;
  for (std::size_t i = 0; i < points.size(); ++i)
    if (samples[i].cell >= 0) fill_row(snapshot, fields, evaluator, samples[i], points[i], &values[i * width]);
  values = mpi::sum(values);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!samples[i].is_in_mesh) continue;
    rows.push_back(snapshot.time);
    rows.insert(rows.end(), points[i].begin(), points[i].begin() + dim);
    std::copy_n(&values[i * width], width, std::back_inserter(rows));
  }
  return rows;
}

}  // namespace crkfr
