#include "crkfr/mesh/deal_cells.h"
#include "crkfr/mesh/forest.h"
#include "crkfr/support/machine.h"
#include "crkfr/support/mpi.h"

#include <deal.II/distributed/fully_distributed_tria.h>

#include <set>
#include <stdexcept>

namespace crkfr {
namespace {

/// The place on the curve of the first cell of the tree at a place.
long first_cell_of(const CoarseMesh &coarse, int tree_place) {
  return long{tree_place} << coarse.dim * coarse.base_level;
}

/// This triangulation must be told its partition. Each rank gets an equal stretch of the trees' curve.
/// Returns the trees with a cell of this rank, along the curve, and then those across their faces. Collective.
std::vector<int> local_trees(const CoarseMesh &coarse) {
  const long total = first_cell_of(coarse, coarse.n_trees()), per_tree = first_cell_of(coarse, 1);
  const long first = mpi::start_of_share(total, mpi::rank()), end = mpi::start_of_share(total, mpi::rank() + 1);
  std::vector<int> trees;
  if (first < end)
    trees = coarse.trees->along_curve(static_cast<int>(first / per_tree), static_cast<int>((end - 1) / per_tree) + 1);
  fetch(*coarse.trees, trees);
  std::set<int> beside;
  for (const int tree : trees)
    for (int face = 0; face < 2 * coarse.dim; ++face) {
      const int across = coarse.trees->link(tree, face).tree;
      if (across < 0) continue;
      const long start = first_cell_of(coarse, coarse.trees->place_on_curve(across));
      if (start + per_tree <= first || start >= end) beside.insert(across);
    }
  trees.insert(trees.end(), beside.begin(), beside.end());
  return trees;
}

/// The cell of a level that has this index along its tree's curve.
template <int dim>
dealii::TriangulationDescription::CellData<dim> describe_cell(int tree, int level, long index, int owner) {
  std::vector<std::uint8_t> children(level);
  for (int l = 0; l < level; ++l) children[l] = (index >> dim * (level - 1 - l)) % (1 << dim);
  dealii::TriangulationDescription::CellData<dim> cell;
  cell.id = dealii::CellId(tree, children).to_binary<dim>();
  cell.subdomain_id = cell.level_subdomain_id = owner;
  cell.manifold_id = dealii::numbers::flat_manifold_id;
  cell.manifold_line_ids.fill(dealii::numbers::flat_manifold_id);
  cell.manifold_quad_ids.fill(dealii::numbers::flat_manifold_id);
  return cell;
}

template <int dim>
dealii::TriangulationDescription::Description<dim, dim> describe(const CoarseMesh &coarse) {
  const std::vector<int> trees = local_trees(coarse);
  const long total = first_cell_of(coarse, coarse.n_trees());
  dealii::TriangulationDescription::Description<dim, dim> part;
  part.comm = MPI_COMM_WORLD;
  part.settings = dealii::TriangulationDescription::default_setting;
  part.smoothing = dealii::Triangulation<dim>::none;
  CoarseCells<dim> straight(fetch_corners(*coarse.trees, trees));
  part.coarse_cells = std::move(straight.cells);
  part.coarse_cell_vertices = std::move(straight.vertices);
  part.coarse_cell_index_to_coarse_cell_id.assign(trees.begin(), trees.end());
  part.cell_infos.resize(coarse.base_level + 1);
  for (const int tree : trees) {
    const long first = first_cell_of(coarse, coarse.trees->place_on_curve(tree));
    for (int level = 0; level <= coarse.base_level; ++level)
      for (long index = 0; index < 1L << dim * level; ++index) {
        const int owner = mpi::owner_of_item(total, first + (index << dim * (coarse.base_level - level)));
        part.cell_infos[level].push_back(describe_cell<dim>(tree, level, index, owner));
      }
  }
  return part;
}

template <int dim>
class SpreadForest final : public Forest {
 public:
  explicit SpreadForest(const CoarseMesh &coarse_mesh) : coarse(coarse_mesh), triangulation(MPI_COMM_WORLD) {
    triangulation.create_triangulation(describe<dim>(coarse));
    release_free_memory();
  }

  Curve::TreeOrder tree_order() const override {
    return [trees = coarse.trees](int tree) { return trees->place_on_curve(tree); };
  }

  std::vector<CellKey> own_cells() const override {
    std::vector<CellKey> keys;
    // A rank with no cells has a dummy, of which deal.II gives no id.
    if (triangulation.n_locally_owned_active_cells() == 0) return keys;
    keys.reserve(triangulation.n_locally_owned_active_cells());
    for (const auto &tree : triangulation.cell_iterators_on_level(0))
      for_each_own_leaf(tree, CellKey{static_cast<int>(tree->id().get_coarse_cell_id())},
                        [&](const auto &, const CellKey &key) { keys.push_back(key); });
    return keys;
  }

  std::any deal_triangulation() override { return &triangulation; }
  void adapt(const std::vector<Change> &) override { throw std::logic_error("Only p4est's forest can adapt."); }

 private:
  const CoarseMesh &coarse;
  dealii::parallel::fullydistributed::Triangulation<dim> triangulation;
};

}  // namespace

std::unique_ptr<Forest> Forest::fully_distributed(const CoarseMesh &coarse) {
  if (coarse.dim == 2) return std::make_unique<SpreadForest<2>>(coarse);
  return std::make_unique<SpreadForest<3>>(coarse);
}

}  // namespace crkfr
