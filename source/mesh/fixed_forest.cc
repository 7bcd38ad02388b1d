#include "crkfr/mesh/forest.h"
#include "crkfr/support/mpi.h"

#include <stdexcept>

namespace crkfr {
namespace {

class FixedForest final : public Forest {
 public:
  explicit FixedForest(const CoarseMesh &coarse_mesh) : coarse(coarse_mesh) {}

  Curve::TreeOrder tree_order() const override {
    return [trees = coarse.trees](int tree) { return trees->place_on_curve(tree); };
  }

  std::vector<CellKey> own_cells() const override {
    const int bits = coarse.dim * coarse.base_level;
    const long total = long{coarse.n_trees()} << bits;
    const long first = mpi::start_of_share(total, mpi::rank()), end = mpi::start_of_share(total, mpi::rank() + 1);
    if (first == end) return {};
    const int first_tree = static_cast<int>(first >> bits);
    const std::vector<int> trees = coarse.trees->along_curve(first_tree, static_cast<int>((end - 1) >> bits) + 1);
    std::vector<CellKey> cells;
    cells.reserve(end - first);
    for (long place = first; place < end; ++place) {
      CellKey key = {trees[(place >> bits) - first_tree]};
      for (int shift = bits - coarse.dim; shift >= 0; shift -= coarse.dim)
        key = key.child(static_cast<int>((place >> shift) % (1 << coarse.dim)));
      cells.push_back(key);
    }
    return cells;
  }

  std::any deal_triangulation() override { throw std::logic_error("A fixed mesh has no triangulation."); }
  void adapt(const std::vector<Change> &) override { throw std::logic_error("A fixed mesh cannot adapt."); }

 private:
  const CoarseMesh &coarse;
};

}  // namespace

std::unique_ptr<Forest> Forest::fixed(const CoarseMesh &coarse) { return std::make_unique<FixedForest>(coarse); }

}  // namespace crkfr
