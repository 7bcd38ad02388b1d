#include "crkfr/mesh/deal_cells.h"
#include "crkfr/mesh/forest.h"
#include "crkfr/support/mpi.h"

#include <deal.II/distributed/tria.h>

#include <algorithm>

namespace crkfr {
namespace {

template <int dim>
class Triangulation : public dealii::parallel::distributed::Triangulation<dim> {
  using Base = dealii::parallel::distributed::Triangulation<dim>;

 public:
  Triangulation() : Base(MPI_COMM_WORLD) {}

  /// deal.II would first smooth the flags, without knowing those of other ranks, and the mesh would
  /// then depend on the number of ranks. Left to p4est, it does not.
  void adapt_as_flagged() {
    skip_smoothing = true;
    this->execute_coarsening_and_refinement();
  }

  bool prepare_coarsening_and_refinement() override {
    return !std::exchange(skip_smoothing, false) && Base::prepare_coarsening_and_refinement();
  }

 private:
  bool skip_smoothing = false;
};

/// Each rank brings its share. They are sorted, so that a tree's number is its index in deal.II.
std::vector<TreeCorners> all_corners(Trees &trees) {
  const auto start = [&](int rank) { return static_cast<int>(mpi::start_of_share(trees.size(), rank)); };
  std::vector<TreeCorners> corners =
      mpi::gather_lists(fetch_corners(trees, trees.along_curve(start(mpi::rank()), start(mpi::rank() + 1))));
  std::sort(corners.begin(), corners.end(), [](const auto &a, const auto &b) { return a.tree < b.tree; });
  return corners;
}

template <int dim>
class P4estForest final : public Forest {
  using Cell = typename Triangulation<dim>::cell_iterator;

 public:
  explicit P4estForest(const CoarseMesh &coarse) {
    const CoarseCells<dim> trees(all_corners(*coarse.trees));
    triangulation.create_triangulation(trees.vertices, trees.cells, dealii::SubCellData());
    for (int level = 0; level < coarse.base_level; ++level) {
      for_each_own_cell([](const Cell &cell, const CellKey &) { cell->set_refine_flag(); });
      triangulation.adapt_as_flagged();
    }
  }

  Curve::TreeOrder tree_order() const override {
    return [&order = triangulation.get_coarse_cell_to_p4est_tree_permutation()](int tree) {
      return static_cast<int>(order[tree]);
    };
  }

  std::vector<CellKey> own_cells() const override {
    std::vector<CellKey> keys;
    keys.reserve(triangulation.n_locally_owned_active_cells());
    for_each_own_cell([&](const Cell &, const CellKey &key) { keys.push_back(key); });
    return keys;
  }

  std::any deal_triangulation() override {
    return static_cast<dealii::parallel::distributed::Triangulation<dim> *>(&triangulation);
  }

  void adapt(const std::vector<Change> &changes) override {
    auto change = changes.begin();
    for_each_own_cell([&](const Cell &cell, const CellKey &) {
      if (*change == Change::refine) cell->set_refine_flag();
      if (*change++ == Change::coarsen) cell->set_coarsen_flag();
    });
    triangulation.adapt_as_flagged();
  }

 private:
  template <class Action>
  void for_each_own_cell(const Action &action) const {
    for (const auto index : triangulation.get_p4est_tree_to_coarse_cell_permutation()) {
      const int tree = static_cast<int>(index);
      for_each_own_leaf(Cell(&triangulation, 0, tree), CellKey{tree}, action);
    }
  }

  Triangulation<dim> triangulation;
};

}  // namespace

std::unique_ptr<Forest> Forest::on_p4est(const CoarseMesh &coarse) {
  if (coarse.dim == 2) return std::make_unique<P4estForest<2>>(coarse);
  return std::make_unique<P4estForest<3>>(coarse);
}

}  // namespace crkfr
