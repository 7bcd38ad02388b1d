#include "crkfr/mesh/forest.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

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

template <int dim>
class DealForest : public Forest {
  using Cell = typename Triangulation<dim>::cell_iterator;

 public:
  explicit DealForest(const CoarseMesh &coarse) {
    plant(coarse.trees->skeleton());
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
  void plant(const Skeleton &skeleton) {
    std::vector<dealii::Point<dim>> vertices(skeleton.vertices.size());
    for (std::size_t v = 0; v < vertices.size(); ++v)
      for (int d = 0; d < dim; ++d) vertices[v][d] = skeleton.vertices[v][d];
    std::vector<dealii::CellData<dim>> trees(skeleton.corners.size());
    for (std::size_t tree = 0; tree < trees.size(); ++tree)
      std::copy_n(skeleton.corners[tree].begin(), 1 << dim, trees[tree].vertices.begin());
    triangulation.create_triangulation(vertices, trees, dealii::SubCellData());
  }

  template <class Action>
  void for_each_own_cell(const Action &action) const {
    for (const auto index : triangulation.get_p4est_tree_to_coarse_cell_permutation()) {
      const int tree = static_cast<int>(index);
      descend(Cell(&triangulation, 0, tree), CellKey{tree}, action);
    }
  }

  template <class Action>
  static void descend(const Cell &cell, const CellKey &key, const Action &action) {
    if (cell->has_children())
      for (int child = 0; child < 1 << dim; ++child) descend(cell->child(child), key.child(child), action);
    else if (cell->is_locally_owned())
      action(cell, key);
  }

  Triangulation<dim> triangulation;
};

}  // namespace

std::unique_ptr<Forest> Forest::create(const CoarseMesh &coarse) {
  if (coarse.dim == 2) return std::make_unique<DealForest<2>>(coarse);
  return std::make_unique<DealForest<3>>(coarse);
}

}  // namespace crkfr
