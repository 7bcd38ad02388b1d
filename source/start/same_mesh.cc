#include "crkfr/start/same_mesh.h"

#include "crkfr/limiters/positivity.h"
#include "crkfr/support/failure.h"

#include <numeric>

namespace crkfr {
namespace {

double sum_of(const std::vector<double> &values) { return std::accumulate(values.begin(), values.end(), 0.); }

/// Through the Gauss points, which is exact for a higher degree, and close to the L2 projection for a lower one.
/// A curved cell's volume changes with the degree, so it is the mean that is kept, and not the integral.
CellValues with_new_degree(const Checkpoint &old, const Element &old_element, Geometry &old_geometry, Geometry &coarser,
                           const Discretisation &space) {
  const Element &element = space.element;
  const std::vector<double> through = gauss(element.n).points;
  const Matrix change = old.degree == element.degree ? interpolation_matrix(element.line.points, element.line.points)
                                                     : interpolation_matrix(through, element.line.points) *
                                                           interpolation_matrix(old_element.line.points, through);
  TensorProduct<double> product;
  const std::size_t old_size = static_cast<std::size_t>(old_element.n_nodes) * space.n_variables;
  CellValues cells = {old.cells.keys, std::vector<double>(old.cells.keys.size() * space.state_size())};
  for (std::size_t i = 0; i < cells.keys.size(); ++i) {
    const CellKey &key = cells.keys[i];
    const double *before = &old.cells.values[i * old_size];
    double *after = &cells.values[i * space.state_size()];
    product.apply(in_all_directions(change), element.dim, space.n_variables, before, after);
    const std::vector<double> old_weights = volume_weights(old_element, old_geometry, key),
                              weights = volume_weights(
                                  element, key.level < space.mesh.coarse.base_level ? coarser : space.geometry, key);
    std::vector<double> integrals = integrals_of(old_weights, space.n_variables, before);
    for (double &integral : integrals) integral *= sum_of(weights) / sum_of(old_weights);
    shift_to_integrals(weights, integrals, after);
  }
  return cells;
}

/// Over the domain: the integral of each variable, and then the volume.
std::vector<double> totals_of(const CellValues &cells, const Element &element, Geometry &geometry, int width) {
  std::vector<double> totals(width + 1, 0.);
  for (std::size_t i = 0; i < cells.keys.size(); ++i) {
    const std::vector<double> weights = volume_weights(element, geometry, cells.keys[i]),
                              integrals = integrals_of(weights, width, &cells.values[i * element.n_nodes * width]);
    for (int v = 0; v < width; ++v) totals[v] += integrals[v];
    totals.back() += sum_of(weights);
  }
  return mpi::sum(totals);
}

/// How far each value lies above its cell's mean, or 0.
BatchArray peaks_of(const Discretisation &space, const BatchArray &u) {
  BatchArray peaks = space.new_state();
  SimdArray weights(space.element.n_nodes);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.mean_weights(batch, weights);
    for (int v = 0; v < space.n_variables; ++v) {
      Simd mean(0.);
      for (int node = 0; node < space.element.n_nodes; ++node) mean += weights[node] * u[batch][node][v];
      for (int node = 0; node < space.element.n_nodes; ++node)
        peaks[batch][node][v] = max(u[batch][node][v] - mean, Simd(0.));
    }
  }
  return peaks;
}

/// Where the cells' volumes have changed but their sum has not, the totals can be kept too. What is missing goes to the
/// cells' peaks, so that a uniform region stays as it is, and no value falls below its cell's mean.
void restore_totals(const std::vector<double> &wanted, const Discretisation &space, BatchArray &u) {
  const auto totals = [&](const BatchArray &values) {
    return totals_of(unbatch(space.mesh.own_cells(), space.batches, values), space.element, space.geometry,
                     space.n_variables);
  };
  const std::vector<double> present = totals(u);
  if (std::abs(present.back() / wanted.back() - 1) > 1e-10) return;
  const BatchArray peaks = peaks_of(space, u);
  const std::vector<double> room = totals(peaks);
  for (int v = 0; v < space.physics.variables.n_conserved(); ++v) {
    const double missing = wanted[v] - present[v];
    for (int batch = 0; batch < space.batches.size() && std::abs(missing) < room[v]; ++batch)
      accumulate(u[batch].columns(v, 1), Simd(missing / room[v]), peaks[batch].columns(v, 1));
  }
}

/// The new nodes may have found a dip between the old ones.
void make_admissible(const Discretisation &space, BatchArray &u) {
  PositivityLimiter limiter(space.physics);
  SimdArray weights(space.element.n_nodes);
  NodeArray scaled = space.new_batch();
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Mask admissible = space.physics.admissible(u[batch]);
    if (all(admissible)) continue;
    copy(u[batch], scaled);
    space.mean_weights(batch, weights);
    limiter.scale(scaled, weights);
    for_each_entry(
        scaled, [&](int node, int v) { u[batch][node][v] = select(admissible, u[batch][node][v], scaled[node][v]); });
  }
}

}  // namespace

bool lie_as_before(const Checkpoint &old, const CoarseMesh &old_mesh) {
  const Element element(old.dim, old.degree);
  Geometry geometry(old_mesh, element);
  const double *stored = old.points.data();
  double gap = 0;
  for (const CellKey &cell : old.cells.keys)
    for (const Coordinates &point : geometry.points(cell))
      for (int d = 0; d < old.dim; ++d) gap = std::max(gap, std::abs(point[d] - *stored++));
  return mpi::max(gap) <= 1e-11 * old_mesh.scale;
}

BatchArray transfer_in_same_trees(const Checkpoint &old, const CoarseMesh &old_mesh, const Discretisation &space) {
  old_mesh.trees->fetch(old.cells.keys);
  const Element old_element(old.dim, old.degree);
  Geometry old_geometry(old_mesh, old_element), coarser(old_mesh, space.element);
  const Curve &curve = space.mesh.curve();
  const CellValues cells =
      redistribute(with_new_degree(old, old_element, old_geometry, coarser, space), curve, space.state_size());
  const auto overlap = [&](const CellKey &a, const CellKey &b) { return !(curve.last(a) < curve.first(b)); };
  if (mpi::any(std::adjacent_find(cells.keys.begin(), cells.keys.end(), overlap) != cells.keys.end()))
    throw bad_input("The cells of the checkpoint in Initial condition/From overlap.");
  BatchArray u = transfer_polynomials(cells, space, {space.n_variables, true, &coarser});
  if (space.batches.curved)
    restore_totals(totals_of(old.cells, old_element, old_geometry, space.n_variables), space, u);
  make_admissible(space, u);
  return u;
}

}  // namespace crkfr
