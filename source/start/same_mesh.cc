#include "crkfr/start/same_mesh.h"

#include "crkfr/limiters/positivity.h"
#include "crkfr/support/failure.h"

namespace crkfr {
namespace {

/// Through the Gauss points, which is exact for a higher degree, and close to the L2 projection for a lower one.
CellValues with_new_degree(const Checkpoint &old, const CoarseMesh &old_mesh, Geometry &coarser,
                           const Discretisation &space) {
  const Element &element = space.element, old_element(old.dim, old.degree);
  const std::vector<double> through = gauss(element.n).points;
  const Matrix change = old.degree == element.degree ? interpolation_matrix(element.line.points, element.line.points)
                                                     : interpolation_matrix(through, element.line.points) *
                                                           interpolation_matrix(old_element.line.points, through);
  Geometry old_geometry(old_mesh, old_element);
  TensorProduct<double> product;
  const std::size_t old_size = static_cast<std::size_t>(old_element.n_nodes) * space.n_variables;
  CellValues cells = {old.cells.keys, std::vector<double>(old.cells.keys.size() * space.state_size())};
  for (std::size_t i = 0; i < cells.keys.size(); ++i) {
    const CellKey &key = cells.keys[i];
    const double *before = &old.cells.values[i * old_size];
    double *after = &cells.values[i * space.state_size()];
    product.apply(in_all_directions(change), element.dim, space.n_variables, before, after);
    shift_to_integrals(
        volume_weights(element, key.level < space.mesh.coarse.base_level ? coarser : space.geometry, key),
        integrals_of(volume_weights(old_element, old_geometry, key), space.n_variables, before), after);
  }
  return cells;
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
  Geometry coarser(old_mesh, space.element);
  const Curve &curve = space.mesh.curve();
  const CellValues cells = redistribute(with_new_degree(old, old_mesh, coarser, space), curve, space.state_size());
  const auto overlap = [&](const CellKey &a, const CellKey &b) { return !(curve.last(a) < curve.first(b)); };
  if (mpi::any(std::adjacent_find(cells.keys.begin(), cells.keys.end(), overlap) != cells.keys.end()))
    throw bad_input("The cells of the checkpoint in Initial condition/From overlap.");
  BatchArray u = transfer_polynomials(cells, space, {space.n_variables, true, &coarser});
  make_admissible(space, u);
  return u;
}

}  // namespace crkfr
