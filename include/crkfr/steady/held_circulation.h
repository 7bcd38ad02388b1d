// In a plane, an inviscid subsonic stream round a body with no edge is steady with any circulation. A flow in time
// keeps that of its start (Kelvin), but a search would follow the scheme's least drift to any other. So a pull along
// the wall holds it. That is as faint as the drift. All functions are collective.
#pragma once

#include "crkfr/sweep/sweep.h"

namespace crkfr {

class HeldCirculation {
 public:
  explicit HeldCirculation(const Sweep &sweep);

  /// The mean velocity along the walls.
  double slip_of(const BatchArray &u) const;
  /// A shock decides the circulation by itself.
  void settle_on(const BatchArray &u);
  void add_pull(const BatchArray &u, const SimdArray &paces, BatchArray &rates) const;

  /// The `slip_of` the start.
  double wanted = 0;

 private:
  struct WallNode {
    Batches::Place place;
    int node;
    /// The tangent, and the node's share of the length.
    double x, y, length;
  };

  /// Returns whether the walls are closed curves with no edge.
  bool collect_nodes(const std::vector<BoundaryPatch> &patches);

  const Discretisation &space;
  std::vector<WallNode> nodes;
  double perimeter = 0;
  bool is_free = false, is_subsonic = true;
};

}  // namespace crkfr
