#include "crkfr/mesh/box_index.h"

#include <deal.II/base/bounding_box.h>
#include <deal.II/numerics/rtree.h>

namespace crkfr {
namespace {

using Entry = std::pair<dealii::BoundingBox<3>, int>;

dealii::BoundingBox<3> to_deal(const Bounds &box) {
  const auto &[low, high] = box;
  return {std::pair(dealii::Point<3>(low[0], low[1], low[2]), dealii::Point<3>(high[0], high[1], high[2]))};
}

}  // namespace

struct BoxIndex::Tree {
  template <class Condition>
  const std::vector<int> &find(const Condition &condition, std::vector<int> &indices) const {
    std::vector<Entry> matches;
    entries.query(condition, std::back_inserter(matches));
    indices.clear();
    for (const Entry &entry : matches) indices.push_back(entry.second);
    return indices;
  }

  dealii::RTree<Entry> entries;
};

BoxIndex::BoxIndex(const std::vector<Bounds> &boxes) : tree(std::make_unique<Tree>()) {
  std::vector<Entry> entries;
  entries.reserve(boxes.size());
  for (const Bounds &box : boxes) entries.emplace_back(to_deal(box), static_cast<int>(entries.size()));
  tree->entries = dealii::pack_rtree(entries);
}

BoxIndex::~BoxIndex() = default;

const std::vector<int> &BoxIndex::meeting(const Bounds &box) {
  return tree->find(boost::geometry::index::intersects(to_deal(box)), found);
}

const std::vector<int> &BoxIndex::nearest(const Coordinates &point, int count) {
  return tree->find(boost::geometry::index::nearest(dealii::Point<3>(point[0], point[1], point[2]), count), found);
}

}  // namespace crkfr
