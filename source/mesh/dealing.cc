#include "crkfr/mesh/dealing.h"

#include "crkfr/support/mpi.h"

namespace crkfr {
namespace {

/// Fewer cells would not fill a batch.
constexpr long least_share = 8;

std::vector<TaggedCell> deliver(mpi::Parcels<TaggedCell> parcels, const Curve &curve) {
  std::vector<std::pair<Curve::Position, TaggedCell>> placed;
  for (const auto &[rank, part] : mpi::exchange(std::move(parcels)))
    for (const TaggedCell &cell : part) placed.emplace_back(curve.first(cell.key), cell);
  std::stable_sort(placed.begin(), placed.end(), [](const auto &a, const auto &b) { return a.first < b.first; });
  std::vector<TaggedCell> cells(placed.size());
  std::transform(placed.begin(), placed.end(), cells.begin(), [](const auto &entry) { return entry.second; });
  return cells;
}

bool are_siblings(const CellKey &a, const CellKey &b, int base_level) {
  return a.level > base_level && a.ancestor(a.level - 1).contains(b) && a.level == b.level;
}

}  // namespace

std::vector<TaggedCell> send_to_owners(const std::vector<TaggedCell> &cells, const Curve &curve) {
  mpi::Parcels<TaggedCell> parcels;
  for (const TaggedCell &cell : cells) curve.for_each_owner(cell.key, [&](int rank) { parcels[rank].push_back(cell); });
  return deliver(std::move(parcels), curve);
}

std::vector<TaggedCell> deal_by_tag(const std::vector<TaggedCell> &cells, int n_tags, const Curve &curve,
                                    int base_level) {
  std::vector<long> before(n_tags, 0);
  for (const TaggedCell &cell : cells) before[cell.tag] += cell.load;
  const std::vector<double> counts = mpi::sum(std::vector<double>(before.begin(), before.end()));
  for (long &count : before) count = mpi::sum_before(count);

  mpi::Parcels<TaggedCell> parcels;
  int rank = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const long count = std::lround(counts[cells[i].tag]), place = before[cells[i].tag];
    before[cells[i].tag] += cells[i].load;
    if (i == 0 || !are_siblings(cells[i - 1].key, cells[i].key, base_level))
      rank = static_cast<int>(place * std::clamp<long>(count / least_share, 1, mpi::size()) / count);
    parcels[rank].push_back(cells[i]);
  }
  return deliver(std::move(parcels), curve);
}

}  // namespace crkfr
