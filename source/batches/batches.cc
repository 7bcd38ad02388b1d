#include "crkfr/batches/batches.h"

#include "crkfr/batches/lane_order.h"

#include <numeric>

namespace crkfr {

namespace {

/// 1 for each own cell whose metric terms vary, else 0.
std::vector<int> kinds_of_cells(const Mesh &mesh, Geometry &geometry) {
  std::vector<int> kinds(mesh.n_own_cells(), 0);
  mpi::collectively([&] {
    for (int cell = 0; cell < mesh.n_own_cells() && geometry.is_curved(); ++cell)
      kinds[cell] = geometry.is_affine(mesh.cell(cell)) ? 0 : 1;
  });
  return kinds;
}

}  // namespace

Batches::Batches(const Mesh &mesh, Geometry &geometry, const Element &reference)
    : curved(geometry.is_curved()), revolved(mesh.coarse.is_axisymmetric), element(reference) {
  const std::vector<int> kinds = kinds_of_cells(mesh, geometry);
  cells = lane_order(mesh, kinds);
  n_batches = static_cast<int>(cells.size()) / lanes;
  assign_cells(mesh);
  for (int batch = 0; batch < n_batches; ++batch) {
    const int n_nodes = kinds[cell(batch, 0)] == 0 ? 1 : element.n_nodes;
    metric_starts.push_back(metric_starts.back() + (curved ? n_nodes * node_stride() : element.dim + 1));
  }
  metrics = large_array(metric_starts.back());
  mpi::collectively([&] {
    for (int batch = 0; batch < n_batches; ++batch)
      for (int l = 0; l < lanes; ++l) store_metric(mesh.cell(cell(batch, l)), geometry, {batch, l});
  });
  for (int batch = 0; batch < n_batches; ++batch) {
    if (revolved) store_radii(batch, mesh, geometry);
    step_levels.push_back(mesh.step_level(cell(batch, 0)));
    inverse_width = std::max(inverse_width, stride(batch) * largest(inverse_widths(batch)));
  }
  inverse_width = mpi::max(inverse_width);
}

void Batches::assign_cells(const Mesh &mesh) {
  places.resize(mesh.n_own_cells());
  presences.assign(n_batches, Simd(0.));
  for (int batch = 0; batch < n_batches; ++batch)
    for (int l = 0; l < lanes; ++l) {
      int &occupant = cells[batch * lanes + l];
      if (occupant == no_cell) {
        occupant = cell(batch, 0);
        continue;
      }
      places[occupant] = {batch, l};
      lane(presences[batch], l) = 1;
    }
}

void Batches::store_metric(const CellKey &key, Geometry &geometry, Place where) {
  Simd *terms = &metrics[metric_starts[where.batch]];
  if (curved) {
    const std::vector<double> &values = geometry.untangled_metric(key);
    const int size = geometry.metric_size();
    for (int i = 0; i < (is_affine(where.batch) ? 1 : element.n_nodes) * size; ++i)
      lane(terms[i / size * node_stride() + i % size], where.lane) = (i + 1) % size == 0 ? 1 / values[i] : values[i];
  } else {
    const Coordinates widths = geometry.widths(key);
    for (int d = 0; d < element.dim; ++d) lane(terms[d], where.lane) = 1 / widths[d];
    lane(terms[element.dim], where.lane) =
        std::accumulate(widths.begin(), widths.begin() + element.dim, 1., std::multiplies<>());
  }
}

void Batches::store_radii(int batch, const Mesh &mesh, Geometry &geometry) {
  node_radii.resize(static_cast<std::size_t>(n_batches) * element.n_nodes);
  Simd *own = &node_radii[batch * element.n_nodes], most(0.);
  for (int l = 0; l < lanes; ++l) {
    const std::vector<Coordinates> &points = geometry.points(mesh.cell(cell(batch, l)));
    for (int node = 0; node < element.n_nodes; ++node) lane(own[node], l) = static_cast<Real>(points[node][1]);
  }
  for (int node = 0; node < element.n_nodes; ++node) most = max(most, jacobian(batch, node));
  for (int node = 0; node < element.n_nodes; ++node) {
    const Mask is_off_axis = jacobian(batch, node) > 1e-20 * most;
    own[node] = select(is_off_axis, own[node], Simd(0.));
    metrics[metric_starts[batch] + (node + 1) * node_stride() - 1] =
        select(is_off_axis, metric_divergence(batch, node, 1) / jacobian(batch, node), Simd(0.));
  }
}

Simd Batches::metric_divergence(int batch, int node, int i) const {
  Simd sum(0.);
  for (int d = 0, step = 1; d < element.dim; ++d, step *= element.n)
    for (int q = 0, p = node / step % element.n; q < element.n; ++q)
      sum += element.derivative(p, q) * metric(batch)[node + (q - p) * step][d * element.dim + i];
  return sum;
}

Simd Batches::inverse_widths(int batch) const {
  Simd result(0.);
  for (int node = 0; node < (is_affine(batch) ? 1 : element.n_nodes); ++node) {
    Simd sum(0.);
    for (int d = 0; d < element.dim; ++d) {
      const auto g = reference_gradient(batch, node, d);
      sum += sqrt(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]);
    }
    result = max(result, sum);
  }
  return revolved ? result + excess_inverse_width(batch) : result;
}

/// In a body of revolution a node weighs as its radius r. One on a thin wire or at a slender tip is so much lighter
/// than its neighbours that its pressure and radial velocity swing at the frequency c/(2r), whatever the cell's width
/// h. Its subcell, of volume w₀ h r, drains as fast through the face at the radius r + w₀ h. So the step must take the
/// cell to be at most r/(2 w₀) wide along the radius. In a cell on the axis, that is not below h.
Simd Batches::excess_inverse_width(int batch) const {
  const double factor = 2 * element.line.weights[0];
  const ConstNodes terms = metric(batch);
  Simd excess(0.);
  // It is asked for in each step, so it reads the terms Ja⁰_y, Ja¹_y and 1/J itself.
  for (int node = 0; node < element.n_nodes; ++node)
    excess = max(excess,
                 factor * abs(per_radius(batch, node)) - (abs(terms[node][1]) + abs(terms[node][3])) * terms[node][4]);
  return excess;
}

Simd Batches::narrowing(int batch) const {
  const Simd excess = excess_inverse_width(batch);
  return any(excess > Simd(0.)) ? 1. + excess / (inverse_widths(batch) - excess) : Simd(1.);
}

Simd Batches::surface_weight(int batch, int face, int face_node) const {
  const Simd weight = element.face_weights[face_node] * presence(batch);
  return curved ? weight : weight * jacobian(batch, 0) * metric(batch)[0][direction_of(face)];
}

std::array<Simd, 3> Batches::outward_normal(int batch, int face, int face_node) const {
  std::array<Simd, 3> normal = {Simd(0.), Simd(0.), Simd(0.)};
  if (curved) {
    const Simd *terms = metric(batch)[element.face_nodes[face][face_node]];
    for (int i = 0; i < element.dim; ++i) normal[i] = outward_sign(face) * terms[direction_of(face) * element.dim + i];
  } else {
    normal[direction_of(face)] = Simd(outward_sign(face));
  }
  return normal;
}

std::array<Simd, 3> Batches::reference_gradient(int batch, int node, int d) const {
  std::array<Simd, 3> gradient = {Simd(0.), Simd(0.), Simd(0.)};
  if (curved) {
    const Simd *terms = metric(batch)[node];
    for (int i = 0; i < element.dim; ++i) gradient[i] = terms[d * element.dim + i] * terms[element.dim * element.dim];
  } else {
    gradient[d] = metric(batch)[0][d];
  }
  return gradient;
}

}  // namespace crkfr
