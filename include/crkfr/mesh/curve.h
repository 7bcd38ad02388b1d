// The space-filling curve through all trees. Each rank owns a stretch of it, or several.
#pragma once

#include "crkfr/mesh/cell_key.h"

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace crkfr {

class Curve {
 public:
  /// The tree's place, and the Morton index of a cell of the deepest level.
  using Position = std::pair<int, std::uint64_t>;

  /// Gives a tree's place.
  using TreeOrder = std::function<int(int tree)>;

  Curve(int dimension, TreeOrder order) : dim(dimension), tree_order(std::move(order)) {}

  /// The ends of the stretch that a cell covers.
  Position first(const CellKey &cell) const;
  Position last(const CellKey &cell) const;

  /// Learns from all ranks where their stretches begin.
  void partition(const std::vector<CellKey> &own_cells);

  /// Calls `action` with the rank of each stretch that has a part of a cell.
  template <class Action>
  void for_each_owner(const CellKey &cell, const Action &action) const {
    if (ranks.size() == 1) return action(ranks[0]);
    for (int s = stretch_of(first(cell)), end = stretch_of(last(cell)); s <= end; ++s) action(ranks[s]);
  }

  /// Orders cells of different ranks along the curve.
  int stretch_of(const CellKey &cell) const { return stretch_of(first(cell)); }

 private:
  int stretch_of(const Position &position) const;
  bool follows(const CellKey &before, const CellKey &cell) const;

  int dim;
  TreeOrder tree_order;
  // Of each stretch.
  std::vector<Position> starts;
  std::vector<int> ranks;
};

}  // namespace crkfr
