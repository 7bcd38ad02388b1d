#include "crkfr/mesh/curve.h"

#include "crkfr/support/mpi.h"

#include <algorithm>

namespace crkfr {

Curve::Position Curve::first(const CellKey &cell) const {
  std::uint64_t index = 0;
  for (int level = 1; level <= cell.level; ++level) index = index << dim | cell.ancestor(level).child_number();
  return {tree_order(cell.tree), index << dim * (deepest_level(dim) - cell.level)};
}

Curve::Position Curve::last(const CellKey &cell) const {
  Position position = first(cell);
  position.second += (std::uint64_t{1} << dim * (deepest_level(dim) - cell.level)) - 1;
  return position;
}

bool Curve::follows(const CellKey &before, const CellKey &cell) const {
  const Position end = last(before), start = first(cell);
  if (end.first == start.first) return end.second + 1 == start.second;
  return end == last(before.ancestor(0)) && start == Position(end.first + 1, 0);
}

void Curve::partition(const std::vector<CellKey> &own_cells) {
  struct Stretch {
    CellKey start;
    int rank;
  };
  std::vector<Stretch> stretches;
  for (std::size_t cell = 0; cell < own_cells.size(); ++cell)
    if (cell == 0 || (mpi::size() > 1 && !follows(own_cells[cell - 1], own_cells[cell])))
      stretches.push_back({own_cells[cell], mpi::rank()});
  stretches = mpi::gather_lists(std::move(stretches));
  std::sort(stretches.begin(), stretches.end(),
            [&](const Stretch &a, const Stretch &b) { return first(a.start) < first(b.start); });
  starts.clear();
  ranks.clear();
  for (const Stretch &stretch : stretches) {
    starts.push_back(first(stretch.start));
    ranks.push_back(stretch.rank);
  }
}

int Curve::stretch_of(const Position &position) const {
  return static_cast<int>(std::upper_bound(starts.begin(), starts.end(), position) - starts.begin()) - 1;
}

}  // namespace crkfr
