// A rank's cells in batches, one cell per SIMD lane, with their metric terms.
#pragma once

#include "crkfr/mesh/geometry.h"
#include "crkfr/mesh/mesh.h"
#include "crkfr/numerics/large_array.h"
#include "crkfr/numerics/nodes.h"

namespace crkfr {

class Batches {
 public:
  struct Place {
    int batch, lane;
  };

  Batches(const Mesh &mesh, Geometry &geometry, const Element &reference);

  int size() const { return n_batches; }
  /// A lane with no cell of its own repeats the first lane's.
  int cell(int batch, int l) const { return cells[batch * lanes + l]; }
  Place place(int own_cell) const { return places[own_cell]; }
  int step_level(int batch) const { return step_levels[batch]; }
  /// How many times as long as the shortest step the batch's is.
  double stride(int batch) const { return 1 << step_levels[batch]; }
  /// 1 in the lanes with a cell of their own, else 0.
  const Simd &presence(int batch) const { return presences[batch]; }

  /// Cartesian: 1/h_d for each direction, then J. Curved: for each node, the vectors Ja^i, then 1/J. The nodes
  /// of an affine batch share one copy. In a body of revolution, `per_radius` follows.
  ConstNodes metric(int batch) const {
    const Simd *first = &metrics[metric_starts[batch]];
    if (!curved) return {first, 1, element.dim + 1};
    return {first, element.n_nodes, node_stride(), is_affine(batch) ? 0 : node_stride()};
  }
  /// Whether all its nodes have the same metric terms.
  bool is_affine(int batch) const {
    return metric_starts[batch + 1] - metric_starts[batch] <= static_cast<std::size_t>(node_stride());
  }

  Simd jacobian(int batch, int node) const {
    return curved ? 1. / metric(batch)[node][element.dim * element.dim] : metric(batch)[0][element.dim];
  }
  /// The weight of a node in an integral over the domain.
  Simd volume_weight(int batch, int node) const {
    return element.weights[node] * presence(batch) * jacobian(batch, node);
  }
  /// The weight of a flux along `outward_normal` in an integral over a face.
  Simd surface_weight(int batch, int face, int face_node) const;
  /// A unit vector on Cartesian cells, ±Ja^i on curved ones.
  std::array<Simd, 3> outward_normal(int batch, int face, int face_node) const;
  /// The gradient of reference coordinate d.
  std::array<Simd, 3> reference_gradient(int batch, int node, int d) const;

  /// Component i of Σ_d ∂_d Ja^d, which is 0 but in a body of revolution.
  Simd metric_divergence(int batch, int node, int i) const;
  /// 1/r, as the value with which a pressure's hoop force balances its flux. It is 0 on the axis.
  const Simd &per_radius(int batch, int node) const { return metric(batch)[node][node_stride() - 1]; }

  /// r at each node, which is exactly 0 on the axis. It is null for a plane.
  const Simd *radii(int batch) const { return revolved ? &node_radii[batch * element.n_nodes] : nullptr; }

  /// The largest Σ_d 1/h_d in each cell.
  Simd inverse_widths(int batch) const;
  /// The factor by which a small radius has raised that sum, and so raises the frequencies that limit the step.
  Simd narrowing(int batch) const;

  const bool curved, revolved;
  /// κ, the largest Σ_d 1/h_d over all ranks. Each cell counts with its stride.
  double inverse_width = 0;

 private:
  Simd excess_inverse_width(int batch) const;
  void assign_cells(const Mesh &mesh);
  void store_metric(const CellKey &key, Geometry &geometry, Place where);
  void store_radii(int batch, const Mesh &mesh, Geometry &geometry);

  int node_stride() const { return element.dim * element.dim + (revolved ? 2 : 1); }

  const Element &element;
  std::vector<int> cells, step_levels;
  int n_batches = 0;
  std::vector<std::size_t> metric_starts = {0};
  std::vector<Place> places;
  SimdArray presences, metrics, node_radii;
};

/// Values at the same number of nodes for each batch.
class BatchArray {
 public:
  BatchArray() = default;
  BatchArray(int n_batches, int node_count, int node_width)
      : n_nodes(node_count), width(node_width), values(large_array(n_batches * stride())) {}

  Nodes operator[](int batch) { return {values.data() + batch * stride(), n_nodes, width}; }
  ConstNodes operator[](int batch) const { return {values.data() + batch * stride(), n_nodes, width}; }
  int batch_size() const { return n_nodes * width; }
  bool empty() const { return values.empty(); }

  void read_cell(Batches::Place place, double *to) const {
    for (int i = 0; i < batch_size(); ++i) to[i] = lane((*this)[place.batch].data()[i], place.lane);
  }
  void write_cell(Batches::Place place, const double *from) {
    for (int i = 0; i < batch_size(); ++i) lane((*this)[place.batch].data()[i], place.lane) = from[i];
  }

 private:
  std::size_t stride() const { return batch_size(); }

  int n_nodes = 0, width = 0;
  SimdArray values;
};

}  // namespace crkfr
