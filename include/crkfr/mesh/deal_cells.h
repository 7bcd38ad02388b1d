// From trees to deal.II's coarse cells, and from its cells back to keys.
#pragma once

#include "crkfr/mesh/trees.h"

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <unordered_map>

namespace crkfr {

/// Makes the trees with these numbers known on this rank. Collective, as is the next.
inline void fetch(Trees &trees, const std::vector<int> &numbers) {
  std::vector<CellKey> keys(numbers.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) keys[i].tree = numbers[i];
  trees.fetch(keys);
}

inline std::vector<TreeCorners> fetch_corners(Trees &trees, const std::vector<int> &numbers) {
  fetch(trees, numbers);
  std::vector<TreeCorners> corners(numbers.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) corners[i] = trees.corners(numbers[i]);
  return corners;
}

/// Some trees in their given order. The vertices are numbered anew, since deal.II takes no unused ones.
template <int dim>
struct CoarseCells {
  explicit CoarseCells(const std::vector<TreeCorners> &trees) : cells(trees.size()) {
    std::unordered_map<long, unsigned> indices;
    for (std::size_t tree = 0; tree < trees.size(); ++tree)
      for (int c = 0; c < 1 << dim; ++c) {
        const auto [entry, is_new] = indices.try_emplace(trees[tree].vertices[c], vertices.size());
        cells[tree].vertices[c] = entry->second;
        if (!is_new) continue;
        vertices.emplace_back();
        for (int d = 0; d < dim; ++d) vertices.back()[d] = trees[tree].places[c][d];
      }
  }

  std::vector<dealii::Point<dim>> vertices;
  std::vector<dealii::CellData<dim>> cells;
};

/// Calls `action(cell, key)` for this rank's active cells inside a cell, along the curve.
template <class Cell, class Action>
void for_each_own_leaf(const Cell &cell, const CellKey &key, const Action &action) {
  if (cell->has_children())
    for (int child = 0; child < static_cast<int>(cell->n_children()); ++child)
      for_each_own_leaf(cell->child(child), key.child(child), action);
  else if (cell->is_locally_owned())
    action(cell, key);
}

}  // namespace crkfr
