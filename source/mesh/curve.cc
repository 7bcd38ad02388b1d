#include "crkfr/mesh/curve.h"

#include "crkfr/support/mpi.h"

#include <algorithm>

namespace crkfr {

Curve::Position Curve::first(const CellKey &cell) const {
  std::uint64_t index = 0;
  for (int level = 1; level <= cell.level; ++level) index = index << dim | cell.ancestor(level).child_number();
  return {tree_order[cell.tree], index << dim * (deepest_level(dim) - cell.level)};
}

Curve::Position Curve::last(const CellKey &cell) const {
  Position position = first(cell);
  position.second += (std::uint64_t{1} << dim * (deepest_level(dim) - cell.level)) - 1;
  return position;
}

void Curve::partition(const std::vector<CellKey> &own_cells) {
  const std::vector<CellKey> firsts = mpi::gather(own_cells.empty() ? CellKey{-1} : own_cells.front());
  starts.clear();
  ranks.clear();
  for (int rank = 0; rank < mpi::size(); ++rank)
    if (firsts[rank].tree >= 0) {
      starts.push_back(first(firsts[rank]));
      ranks.push_back(rank);
    }
}

int Curve::stretch_of(const Position &position) const {
  return static_cast<int>(std::upper_bound(starts.begin(), starts.end(), position) - starts.begin()) - 1;
}

}  // namespace crkfr
