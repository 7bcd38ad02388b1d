// deal.II's triangulation: who has which cells, and how they are refined.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/mesh/curve.h"

#include <any>
#include <cstdint>
#include <memory>

namespace crkfr {

enum class Change : std::int8_t { coarsen = -1, keep = 0, refine = 1 };

/// Each rank of a p4est forest stores all trees, at about 1 kB each. A mesh with more avoids it, if it can.
constexpr int max_replicated_trees = 10000;

/// It starts with the user's cells. All that makes or changes one is collective.
class Forest {
 public:
  /// A `parallel::distributed::Triangulation`, which refines, balances and partitions the cells.
  static std::unique_ptr<Forest> on_p4est(const CoarseMesh &coarse);
  /// A `parallel::fullydistributed::Triangulation`, of which a rank has only its own trees and those across their
  /// faces. It cannot adapt.
  static std::unique_ptr<Forest> fully_distributed(const CoarseMesh &coarse);
  virtual ~Forest() = default;

  /// Each tree's place along the space-filling curve.
  virtual Curve::TreeOrder tree_order() const = 0;
  /// This rank's cells, along the curve.
  virtual std::vector<CellKey> own_cells() const = 0;
  /// A pointer to the triangulation, as the one or the other type.
  virtual std::any deal_triangulation() = 0;

  /// Takes one change per own cell; siblings are coarsened all together or not at all. p4est refines
  /// more cells where levels would differ by two, except across periodic faces, which it does not know.
  virtual void adapt(const std::vector<Change> &changes) = 0;
};

}  // namespace crkfr
