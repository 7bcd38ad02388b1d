// Who has which cells, and how they are refined.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/mesh/curve.h"

#include <any>
#include <cstdint>
#include <memory>

namespace crkfr {

enum class Change : std::int8_t { coarsen = -1, keep = 0, refine = 1 };

class Forest {
 public:
  /// deal.II's distributed triangulation on p4est, which refines, balances and partitions the cells. It starts
  /// with the user's cells, and needs the skeleton of all trees on each rank.
  static std::unique_ptr<Forest> create(const CoarseMesh &coarse);
  /// The user's cells in equal stretches of the trees' curve. It stores nothing, and can neither adapt nor
  /// give a triangulation.
  static std::unique_ptr<Forest> fixed(const CoarseMesh &coarse);
  virtual ~Forest() = default;

  /// Each tree's place along the space-filling curve.
  virtual Curve::TreeOrder tree_order() const = 0;
  /// This rank's cells, along the curve.
  virtual std::vector<CellKey> own_cells() const = 0;
  /// A pointer to the `dealii::parallel::distributed::Triangulation<dim>`.
  virtual std::any deal_triangulation() = 0;

  /// Takes one change per own cell; siblings are coarsened all together or not at all. p4est refines
  /// more cells where levels would differ by two, except across periodic faces, which it does not know.
  virtual void adapt(const std::vector<Change> &changes) = 0;
};

}  // namespace crkfr
