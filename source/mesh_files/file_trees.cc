// The trees of a mesh file, spread over the ranks.
#include "crkfr/mesh_files/file_cells.h"
#include "crkfr/support/mpi.h"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>

namespace crkfr {
namespace {

/// The root sends so many trees at a time, so that it needs no second copy of the mesh.
constexpr int trees_per_round = 1 << 14;

/// The box round a cell's corners.
struct Bounds {
  Coordinates low, high;
  int cell;
};

using Iterator = std::vector<Bounds>::iterator;

Bounds bounds_of(const FileCells &cells, int cell) {
  const Coordinates &first = cells.file.nodes[cells.corner(cell, 0)];
  Bounds bounds = {first, first, cell};
  for (int c = 1; c < 1 << cells.file.dim; ++c)
    for (int d = 0; d < cells.file.dim; ++d) {
      const double x = cells.file.nodes[cells.corner(cell, c)][d];
      bounds.low[d] = std::min(bounds.low[d], x);
      bounds.high[d] = std::max(bounds.high[d], x);
    }
  return bounds;
}

/// The direction across which a plane cuts the fewest cells on average. With flat cells, as in a boundary
/// layer, that is not the longest one.
int best_direction(Iterator first, Iterator end, int dim) {
  Coordinates n_cut = {};
  for (int d = 0; d < dim; ++d) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (auto cell = first; cell != end; ++cell) {
      low = std::min(low, cell->low[d]);
      high = std::max(high, cell->high[d]);
      n_cut[d] += cell->high[d] - cell->low[d];
    }
    n_cut[d] /= high - low;
  }
  return static_cast<int>(std::min_element(n_cut.begin(), n_cut.begin() + dim) - n_cut.begin());
}

void bisect(Iterator first, Iterator end, int dim) {
  if (end - first < 2) return;
  const int d = best_direction(first, end, dim);
  const auto middle = first + (end - first + 1) / 2;
  std::nth_element(first, middle, end, [d](const Bounds &a, const Bounds &b) {
    return std::pair(a.low[d] + a.high[d], a.cell) < std::pair(b.low[d] + b.high[d], b.cell);
  });
  bisect(first, middle, dim);
  bisect(middle, end, dim);
}

/// Each cell's place on a curve that passes through one half of the mesh and then the other, and so on within
/// each half: recursive coordinate bisection (Berger and Bokhari, 1987).
std::vector<int> places_by_bisection(const FileCells &cells) {
  std::vector<Bounds> order(cells.size());
  for (int cell = 0; cell < cells.size(); ++cell) order[cell] = bounds_of(cells, cell);
  bisect(order.begin(), order.end(), cells.file.dim);
  std::vector<int> places(cells.size());
  for (int place = 0; place < cells.size(); ++place) places[order[place].cell] = place;
  return places;
}

/// Faces that meet at more than this angle form a corner, and not a polygon that stands for a curve. A pentagon has
/// 72°.
constexpr double largest_kink = 75 * M_PI / 180;

Vector face_normal(const FileCells &cells, int cell, int face) {
  const FileCells::Corners corners = cells.face_corners(cell, face);
  const auto at = [&](int corner) { return Vector{cells.file.nodes[corners[corner]]}; };
  const Vector across =
      cells.file.dim == 3 ? cross(at(3) - at(0), at(2) - at(1)) : cross(at(1) - at(0), Vector{{0, 0, 1}});
  return (is_right_handed(face) ? 1 : -1) / std::sqrt(dot(across, across)) * across;
}

using Kinks = std::array<float, max_faces>;

/// For each face of the boundary, the largest angle to a neighbouring one that is no corner. It shows how far a polygon
/// is from the curve that it stands for.
std::vector<Kinks> kinks_of(const FileCells &cells, const TreeLinks &links) {
  // By node, the boundary's faces that have a corner there: their cells, numbers and normals.
  std::multimap<int, std::tuple<int, int, Vector>> faces;
  for (int cell = 0; cell < cells.size(); ++cell)
    for (int face = 0; face < cells.n_faces(); ++face) {
      if (links[cell][face].tree >= 0) continue;
      for (const int node : cells.face_corners(cell, face))
        if (node >= 0) faces.emplace(node, std::tuple(cell, face, face_normal(cells, cell, face)));
    }
  std::vector<Kinks> kinks(cells.size(), Kinks{});
  for (const auto &[node, entry] : faces)
    for (auto [other, end] = faces.equal_range(node); other != end; ++other) {
      const auto &[cell, face, own] = entry;
      const Vector &normal = std::get<Vector>(other->second), turn = cross(own, normal);
      const double angle = std::atan2(std::sqrt(dot(turn, turn)), dot(own, normal));
      if (angle < largest_kink) kinks[cell][face] = std::max(kinks[cell][face], static_cast<float>(angle));
    }
  return kinks;
}

/// All of a tree but its nodes, which are a grid of (order + 1)^dim.
struct Head {
  long tag;
  int number, order;
  std::array<int, 8> vertices;
  std::array<TreeLink, max_faces> links;
  Kinks kinks;
};

struct Tree {
  Head head;
  std::vector<Coordinates> nodes;
};

Tree make_tree(const FileCells &cells, const TreeLinks &links, const Kinks &kinks, int number) {
  const MeshFile &file = cells.file;
  const MeshFile::Cell &cell = file.cells[number];
  Tree result = {{cell.tag, number, cell.order, {}, links[number], kinks}, {}};
  for (int c = 0; c < 1 << file.dim; ++c) result.head.vertices[c] = cells.corner(number, c);
  for (int i = 0; i < power(cell.order + 1, file.dim); ++i)
    result.nodes.push_back(file.nodes[file.cell_nodes[cell.first + i]]);
  return result;
}

/// Trees on their way to other ranks.
struct Shipment {
  void add(int rank, const Tree &tree) {
    heads[rank].push_back(tree.head);
    nodes[rank].insert(nodes[rank].end(), tree.nodes.begin(), tree.nodes.end());
  }

  mpi::Parcels<Head> heads;
  mpi::Parcels<Coordinates> nodes;
};

std::unordered_set<int> trees_of(const std::vector<CellKey> &cells) {
  std::unordered_set<int> trees;
  for (const CellKey &cell : cells) trees.insert(cell.tree);
  return trees;
}

/// Each tree has a home: the rank that has its stretch of the curve. Other ranks fetch it from there.
class FileTrees final : public Trees {
 public:
  FileTrees(const FileCells *cells, const TreeLinks &links, int dimension, std::string file_path)
      : dim(dimension), path(std::move(file_path)) {
    std::vector<Kinks> kinks;
    if (cells) {
      places = places_by_bisection(*cells);
      kinks = kinks_of(*cells, links);
    }
    mpi::broadcast_list(places);
    for (int first = 0; first < size(); first += trees_per_round) {
      Shipment shipment;
      for (int tree = first; cells && tree < std::min(first + trees_per_round, size()); ++tree)
        shipment.add(home_of(tree), make_tree(*cells, links, kinks[tree], tree));
      deliver(std::move(shipment));
    }
  }

  int size() const override { return static_cast<int>(places.size()); }
  int place_on_curve(int tree) const override { return places[tree]; }
  TreeLink link(int tree, int face) const override { return held.at(tree).head.links[face]; }
  double kink(int tree, int face) const override { return held.at(tree).head.kinks[face]; }

  std::vector<int> along_curve(int first, int end) const override {
    std::vector<int> trees(end - first);
    for (int tree = 0; tree < size(); ++tree)
      if (places[tree] >= first && places[tree] < end) trees[places[tree] - first] = tree;
    return trees;
  }

  void fetch(const std::vector<CellKey> &cells) override {
    mpi::Parcels<int> wanted;
    for (const int tree : trees_of(cells))
      if (held.count(tree) == 0) wanted[home_of(tree)].push_back(tree);
    Shipment shipment;
    for (const auto &[rank, trees] : mpi::exchange(std::move(wanted)))
      for (const int tree : trees) shipment.add(rank, held.at(tree));
    deliver(std::move(shipment));
  }

  void keep_only(const std::vector<CellKey> &cells) override {
    const std::unordered_set<int> needed = trees_of(cells);
    const int rank = mpi::rank();
    for (auto entry = held.begin(); entry != held.end();)
      entry = home_of(entry->first) == rank || needed.count(entry->first) > 0 ? std::next(entry) : held.erase(entry);
    fetch(cells);
  }

  TreeCorners corners(int tree) const override {
    const auto &[head, nodes] = held.at(tree);
    TreeCorners result = {tree, {}, {}};
    for (int c = 0; c < 1 << dim; ++c) {
      result.vertices[c] = head.vertices[c];
      result.places[c] = nodes[place_of_corner(c, head.order)];
    }
    return result;
  }

  void place(const CellKey &cell, const std::vector<double> &line, Coordinates *points) const override {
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

  std::string describe_tangle(int tree, const std::string &point) const override {
    return tangle_error(path, held.at(tree).head.tag, point).what();
  }

 private:
  int home_of(int tree) const { return mpi::owner_of_item(size(), places[tree]); }

  void deliver(Shipment shipment) {
    const std::vector<Head> heads = mpi::joined(mpi::exchange(std::move(shipment.heads)));
    const std::vector<Coordinates> nodes = mpi::joined(mpi::exchange(std::move(shipment.nodes)));
    auto next = nodes.begin();
    for (const Head &head : heads) {
      const auto end = next + power(head.order + 1, dim);
      held[head.number] = {head, {next, end}};
      next = end;
    }
  }

  int dim;
  std::string path;
  /// On the curve, of all trees: the only thing of which a rank has one for each.
  std::vector<int> places;
  std::unordered_map<int, Tree> held;
};

}  // namespace

std::shared_ptr<Trees> spread_trees(const FileCells *cells, const TreeLinks &links, int dim, const std::string &path) {
  return std::make_shared<FileTrees>(cells, links, dim, path);
}

}  // namespace crkfr
