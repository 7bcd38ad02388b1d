// A node on the axis of a body of revolution has no volume, and so no equation. Its values follow from the other nodes
// of its cell: a scalar has no slope across the axis. What the scheme gives that node goes to those others in the same
// shares, so that nothing is lost.
#pragma once

#include "crkfr/batches/batches.h"

namespace crkfr {

/// How much a node on the axis takes of another. It is 0 in the lanes that have no such pair.
struct AxisShare {
  int on_axis, inner;
  Simd high_order = Simd(0.);
  /// 1 for the next node, which stands in for it among the subcells.
  Simd first_order = Simd(0.);
};

/// In the order of the nodes on the axis. There are none for a batch that does not touch the axis.
std::vector<AxisShare> axis_shares(const Batches &batches, const Element &element, int batch);

}  // namespace crkfr
