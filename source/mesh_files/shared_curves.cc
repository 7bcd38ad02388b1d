// HOHQMesh gives a bent edge or face with only some of the cells that have it: over a curved bottom, with the sides
// of the lowest layer, but not with its top or with the layer above.
#include "crkfr/mesh_files/formats.h"
#include "crkfr/mesh_files/points.h"

namespace crkfr {
namespace {

/// An edge or face of a cell, in directions on which all its cells agree: from its least node, and first towards the
/// lesser of that one's neighbours.
class Part {
 public:
  /// It spans the directions whose bits are set, from a corner.
  Part(const MeshFile &file, const MeshFile::Cell &cell, int corner, int directions) : origin(corner) {
    for (int c = 0; c < 1 << file.dim; ++c)
      if ((c & ~directions) == corner && file.corner(cell, c) < file.corner(cell, origin)) origin = c;
    for (int d = 0; d < file.dim; ++d)
      if (directions >> d & 1) along.push_back(d);
    const auto neighbour = [&](int d) { return file.corner(cell, origin ^ 1 << d); };
    if (neighbour(along.back()) < neighbour(along[0])) std::swap(along[0], along[1]);
    key = {file.corner(cell, origin), neighbour(along[0]), along.size() > 1 ? neighbour(along[1]) : -1};
  }

  /// In `cell_nodes`, with its first direction running fastest.
  std::vector<long> places(const MeshFile::Cell &cell) const {
    const int n = cell.order + 1;
    std::vector<long> found = {cell.first + place_of_corner(origin, cell.order)};
    for (const int d : along)
      for (std::size_t i = 0, more = found.size() * cell.order; i < more; ++i)
        found.push_back(found[i] + (origin >> d & 1 ? -1 : 1) * power(n, d));
    return found;
  }

  std::array<int, 3> key = {};

 private:
  int origin;
  std::vector<int> along;
};

template <class Action>
void for_each_part(const MeshFile &file, const MeshFile::Cell &cell, const Action &action) {
  for (int directions = 1; directions < (1 << file.dim) - 1; ++directions)
    for (int corner = 0; corner < 1 << file.dim; ++corner)
      if ((corner & directions) == 0) action(Part(file, cell, corner, directions));
}

/// Where node k of an edge or face would be if that were straight between its corners.
Vector straight_point(const MeshFile &file, const std::vector<int> &nodes, int order, int k) {
  const int n = order + 1, count = static_cast<int>(nodes.size());
  const auto between = [&](const Vector &a, const Vector &b, int step) { return a + 1. * step / order * (b - a); };
  const auto at = [&](int i) { return Vector{file.nodes[nodes[i]]}; };
  return between(between(at(0), at(order), k % n), between(at(count - n), at(count - 1), k % n), k / n);
}

/// By more than the rounding to HOHQMesh's 13 decimals.
bool is_bent(const MeshFile &file, const std::vector<int> &nodes, int order) {
  for (int k = 0; k < static_cast<int>(nodes.size()); ++k) {
    const Vector straight = straight_point(file, nodes, order, k);
    if (distance(file.nodes[nodes[k]], straight) > 1e-12 * (1 + distance(straight, Vector::zero()))) return true;
  }
  return false;
}

class Curves {
 public:
  Curves(MeshFile &mesh_file, int curved_order) : file(mesh_file), order(curved_order) {}

  /// Notes the bent parts of which a cell has all nodes.
  void learn(const MeshFile::Cell &cell) {
    if (cell.order == 1) return;
    for_each_part(file, cell, [&](const Part &part) {
      std::vector<int> nodes;
      for (const long place : part.places(cell)) nodes.push_back(file.cell_nodes[place]);
      if (*std::min_element(nodes.begin(), nodes.end()) >= 0 && is_bent(file, nodes, order))
        known.emplace(part.key, std::move(nodes));
    });
  }

  /// Returns whether the cell lacked a node of its bottom.
  bool complete(MeshFile::Cell &cell) {
    bool bottom_lacked = false;
    for_each_part(file, cell, [&](const Part &part) {
      const auto curve = known.find(part.key);
      if (curve == known.end()) return;
      file.raise_order(cell, order);
      const std::vector<long> places = part.places(cell);
      for (std::size_t k = 0; k < places.size(); ++k) {
        if (file.cell_nodes[places[k]] >= 0) continue;
        file.cell_nodes[places[k]] = curve->second[k];
        bottom_lacked = bottom_lacked || places[k] - cell.first < power(order + 1, 2);
      }
    });
    return bottom_lacked;
  }

  /// Bends a hexahedron's top by a share of what its bottom does.
  void carry_up(const MeshFile::Cell &cell, double share) {
    const int count = power(order + 1, 2);
    const auto first = file.cell_nodes.begin() + cell.first, last = first + order * count;
    const std::vector<int> bottom(first, first + count), top(last, last + count);
    for (int k = 0; k < count; ++k) {
      if (top[k] >= 0 || bottom[k] < 0) continue;
      const Vector bend = Vector{file.nodes[bottom[k]]} - straight_point(file, bottom, order, k);
      last[k] = static_cast<int>(file.nodes.size());
      file.nodes.push_back((straight_point(file, top, order, k) + share * bend).entries);
    }
    learn(cell);
  }

 private:
  MeshFile &file;
  int order;
  std::map<std::array<int, 3>, std::vector<int>> known;
};

struct Column {
  int next_cell = -1;
  /// From a cell to the top, with that cell.
  int n_layers = 1;
};

/// HOHQMesh lists its hexahedra layer by layer, and their third direction runs up.
std::vector<Column> columns_above(const MeshFile &file) {
  std::vector<Column> columns(file.cells.size());
  std::map<MeshFile::FaceKey, int> bottoms;
  for (int cell = static_cast<int>(columns.size()) - 1; cell >= 0; --cell) {
    const auto above = bottoms.find(MeshFile::face_key(file.corner_nodes(file.cells[cell], {4, 5, 6, 7})));
    if (above != bottoms.end()) columns[cell] = {above->second, columns[above->second].n_layers + 1};
    bottoms[MeshFile::face_key(file.corner_nodes(file.cells[cell], {0, 1, 2, 3}))] = cell;
  }
  return columns;
}

}  // namespace

void share_curves(MeshFile &file, int order) {
  Curves curves(file, order);
  for (const MeshFile::Cell &cell : file.cells) curves.learn(cell);
  std::vector<bool> lacked;
  for (MeshFile::Cell &cell : file.cells) lacked.push_back(curves.complete(cell));
  if (file.dim == 2 || std::count(lacked.begin(), lacked.end(), true) == 0) return;

  // A hill may be higher than a layer. As in HOHQMesh's own geometry, it fades evenly on the way to the top.
  const std::vector<Column> columns = columns_above(file);
  for (std::size_t cell = 0; cell < columns.size(); ++cell) {
    const auto [next, n_layers] = columns[cell];
    if (next < 0 || !(lacked[cell] || lacked[next])) continue;
    curves.complete(file.cells[cell]);
    if (file.cells[cell].order > 1) curves.carry_up(file.cells[cell], 1 - 1. / n_layers);
    lacked[next] = true;
  }
  for (MeshFile::Cell &cell : file.cells) curves.complete(cell);
}

}  // namespace crkfr
