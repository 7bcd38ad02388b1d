#include "crkfr/mesh_files/file_trees.h"

#include "crkfr/mesh_files/bisection.h"
#include "crkfr/mesh_files/kinks.h"

#include <unordered_set>

namespace crkfr {
namespace {

/// The root sends so many trees at a time, so that it needs no second copy of the mesh.
constexpr int trees_per_round = 1 << 14;

std::unordered_set<int> trees_of(const std::vector<CellKey> &cells) {
  std::unordered_set<int> trees;
  for (const CellKey &cell : cells) trees.insert(cell.tree);
  return trees;
}

}  // namespace

/// Makes the trees from the whole mesh.
class FileTrees::Packer {
 public:
  Packer(const FileCells &file_cells, const TreeLinks &tree_links)
      : cells(file_cells), links(tree_links), kinks(cells, links) {}

  Tree tree(int number) const {
    const MeshFile &file = cells.file;
    const MeshFile::Cell &cell = file.cells[number];
    Tree result = {{cell.tag, number, cell.order, {}, links[number], {}}, {}};
    for (int c = 0; c < 1 << file.dim; ++c) result.head.vertices[c] = cells.corner(number, c);
    for (int face = 0; face < cells.n_faces(); ++face)
      if (links[number][face].tree < 0) result.head.kinks[face] = static_cast<float>(kinks.at(number, face));
    for (int i = 0; i < power(cell.order + 1, file.dim); ++i)
      result.nodes.push_back(file.nodes[file.cell_nodes[cell.first + i]]);
    return result;
  }

 private:
  const FileCells &cells;
  const TreeLinks &links;
  Kinks kinks;
};

FileTrees::FileTrees(const FileCells *cells, const TreeLinks &links, int dimension, std::string file_path)
    : dim(dimension), path(std::move(file_path)) {
  std::optional<Packer> packer;
  if (cells) {
    places = places_by_bisection(*cells);
    packer.emplace(*cells, links);
  }
  mpi::broadcast_list(places);
  for (int rank = 0; rank < mpi::size(); ++rank) home_starts.push_back(mpi::start_of_share(size(), rank));
  for (int first = 0; first < size(); first += trees_per_round) {
    Shipment shipment;
    for (int tree = first; packer && tree < std::min(first + trees_per_round, size()); ++tree)
      shipment.add(home_of(tree), packer->tree(tree));
    deliver(std::move(shipment));
  }
}

int FileTrees::home_of(int tree) const {
  return static_cast<int>(std::upper_bound(home_starts.begin(), home_starts.end(), places[tree]) -
                          home_starts.begin()) -
         1;
}

void FileTrees::Shipment::add(int rank, const Tree &tree) {
  heads[rank].push_back(tree.head);
  nodes[rank].insert(nodes[rank].end(), tree.nodes.begin(), tree.nodes.end());
}

void FileTrees::deliver(Shipment shipment) {
  const std::vector<Head> heads = mpi::joined(mpi::exchange(std::move(shipment.heads)));
  const std::vector<Coordinates> nodes = mpi::joined(mpi::exchange(std::move(shipment.nodes)));
  auto next = nodes.begin();
  for (const Head &head : heads) {
    const auto end = next + power(head.order + 1, dim);
    held[head.number] = {head, {next, end}};
    next = end;
  }
}

std::vector<int> FileTrees::along_curve(int first, int end) const {
  std::vector<int> trees(end - first);
  for (int tree = 0; tree < size(); ++tree)
    if (places[tree] >= first && places[tree] < end) trees[places[tree] - first] = tree;
  return trees;
}

void FileTrees::fetch(const std::vector<CellKey> &cells) {
  mpi::Parcels<int> wanted;
  for (const int tree : trees_of(cells))
    if (held.count(tree) == 0) wanted[home_of(tree)].push_back(tree);
  Shipment shipment;
  for (const auto &[rank, trees] : mpi::exchange(std::move(wanted)))
    for (const int tree : trees) shipment.add(rank, held.at(tree));
  deliver(std::move(shipment));
}

void FileTrees::keep_only(const std::vector<CellKey> &cells) {
  const std::unordered_set<int> needed = trees_of(cells);
  const int rank = mpi::rank();
  for (auto entry = held.begin(); entry != held.end();)
    entry = home_of(entry->first) == rank || needed.count(entry->first) > 0 ? std::next(entry) : held.erase(entry);
  fetch(cells);
}

TreeCorners FileTrees::corners(int tree) const {
  const auto &[head, nodes] = held.at(tree);
  TreeCorners result = {tree, {}, {}};
  for (int c = 0; c < 1 << dim; ++c) {
    int node = 0;
    for (int d = 0; d < dim; ++d) node += (c >> d & 1) * head.order * power(head.order + 1, d);
    result.vertices[c] = head.vertices[c];
    result.places[c] = nodes[node];
  }
  return result;
}

void FileTrees::place(const CellKey &cell, const std::vector<double> &line, Coordinates *points) const {
  const Tree &tree = held.at(cell.tree);
  const std::vector<double> grid = equidistant_points(tree.head.order + 1);
  std::array<Matrix, 3> factors;
  for (int d = 0; d < dim; ++d) {
    std::vector<double> in_tree = line;
    for (double &x : in_tree) x = std::ldexp(cell.position[d] + x, -cell.level);
    factors[d] = interpolation_matrix(grid, in_tree);
  }
  TensorProduct<double>().apply({factors.data(), &factors[1], &factors[2]}, dim, 3, tree.nodes[0].data(),
                                points->data());
}

std::string FileTrees::describe_tangle(int tree, const std::string &point) const {
  return tangle_error(path, held.at(tree).head.tag, point).what();
}

}  // namespace crkfr
