// The places of a cell's nodes, and its metric terms.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"

#include <cfloat>

namespace crkfr {

/// A refined cell interpolates everything from its ancestor in the user's mesh. Computed afresh,
/// the metric terms would differ across a hanging face, and a uniform stream would drift
/// (Kopriva and others, 2019). The results are valid until the next call.
class Geometry {
 public:
  Geometry(const CoarseMesh &coarse_mesh, const Element &reference);

  bool is_curved() const { return !coarse.cartesian_widths; }

  const std::vector<Coordinates> &points(const CellKey &cell);
  /// The points, with those on faces a few roundings inside, so that a jump on a face stays on it.
  const std::vector<Coordinates> &inner_points(const CellKey &cell) { return nudged_points(cell, 1); }
  /// The same by so many times as much.
  const std::vector<Coordinates> &nudged_points(const CellKey &cell, double inwards);
  /// As `inner_points` with those points outside, where they see such a jump.
  const std::vector<Coordinates> &outer_points(const CellKey &cell) { return nudged_points(cell, -1); }

  /// At each node, the contravariant vectors Ja^i and then J. In a body of revolution, all have the factor 2πr.
  const std::vector<double> &metric(const CellKey &cell);
  int metric_size() const { return element.dim * element.dim + 1; }
  const std::vector<double> &jacobians(const CellKey &cell);

  /// Whether a cell of a curved mesh is a parallelogram or parallelepiped. Its metric terms are then the same at
  /// all nodes, to the last digit.
  bool is_affine(const CellKey &cell);

  /// Of a Cartesian cell.
  Coordinates widths(const CellKey &cell) const;

  /// The metric terms, or a Failure if J is not positive at all nodes.
  const std::vector<double> &untangled_metric(const CellKey &cell);

  /// Throws also if J is not positive between the nodes, where refined cells would have theirs.
  void check_refinable(const CellKey &cell);

 private:
  void visit_ancestor(const CellKey &cell);
  void require_ancestor_metric();
  void compute_ancestor_metric();
  void revolve_ancestor_metric();
  bool flatten_ancestor_metric();
  bool ancestor_is_twisted() const;
  std::vector<double> differentiate(const std::vector<double> &values, int d) const;
  void interpolate(const CellKey &cell, int n_components, const double *from, double *to);

  const CoarseMesh &coarse;
  const Element &element;
  CellKey ancestor = {-1};
  bool has_ancestor_metric = false, ancestor_is_affine = false;
  std::vector<Coordinates> ancestor_points, cell_points;
  std::vector<double> ancestor_metric, cell_metric, cell_jacobians;
  TensorProduct<double> tensor_product;
};

}  // namespace crkfr
