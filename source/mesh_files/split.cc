// Splits cells of any shape into quadrilaterals or hexahedra of the same order. That is exact: the
// parent's polynomial of a multilinear map has that order in each direction.
#include "crkfr/mesh_files/points.h"

#include <algorithm>
#include <map>
#include <set>

namespace crkfr {
namespace {

/// The part of a shape around one of its corners.
struct SplitPart {
  SplitPart(const Shape &shape, int corner, int order);

  /// The shape's faces that meet in the corner. The part's face 2d lies in the d-th.
  std::vector<std::vector<int>> faces;
  /// Each corner of the part is the centre of these corners of the shape.
  std::vector<std::vector<int>> supports;
  /// Gives the part's nodes from the shape's.
  Matrix interpolation;
};

/// A corner's share in a node of a quadrilateral or hexahedron, times order^dim.
int multilinear_weight(int corner, int place, int order, int dim) {
  int weight = 1;
  for (int d = 0; d < dim; ++d, place /= order + 1)
    weight *= corner >> d & 1 ? place % (order + 1) : order - place % (order + 1);
  return weight;
}

bool contains(const std::vector<int> &list, int item) { return std::count(list.begin(), list.end(), item) > 0; }

SplitPart::SplitPart(const Shape &shape, int corner, int order) : supports(1 << shape.dim) {
  std::copy_if(shape.faces.begin(), shape.faces.end(), std::back_inserter(faces),
               [&](const auto &face) { return contains(face, corner); });
  for (int c = 0; c < 1 << shape.dim; ++c)
    for (int other = 0; other < shape.n_corners(); ++other) {
      bool inside = true;
      for (int d = 0; d < shape.dim; ++d) inside = inside && ((c >> d & 1) != 0 || contains(faces[d], other));
      if (inside) supports[c].push_back(other);
    }

  const int n_places = power(order + 1, shape.dim);
  interpolation = Matrix(n_places, n_places);
  for (int place = 0; place < n_places; ++place) {
    Coordinates point = {};
    for (int c = 0; c < 1 << shape.dim; ++c)
      for (const int other : supports[c])
        for (int d = 0; d < shape.dim; ++d)
          point[d] += shape.corners[other][d] * multilinear_weight(c, place, order, shape.dim) /
                      static_cast<double>(power(order, shape.dim) * supports[c].size());
    for (int from = 0; from < n_places; ++from)
      if (shape.has_node(from, order)) interpolation(place, from) = shape.lagrange(from, order, point);
  }
}

class Splitter {
 public:
  explicit Splitter(const MeshFile &file) : whole(file), result(file) {
    result.cells.clear();
    result.cell_nodes.clear();
    result.named_faces.clear();
    for (const MeshFile::NamedFace &face : whole.named_faces) names.emplace(face.corners, face);
    for (const auto &[side, node] : whole.periodic_nodes) sides_of_node[node].insert(side);
  }

  MeshFile run() {
    for (const MeshFile::Cell &cell : whole.cells) {
      std::vector<SplitPart> &parts = parts_of[{cell.shape, cell.order}];
      const Shape &shape = Shape::of(cell.shape);
      while (static_cast<int>(parts.size()) < shape.n_corners()) parts.emplace_back(shape, parts.size(), cell.order);
      for (const SplitPart &part : parts) add_part(cell, part);
    }
    return std::move(result);
  }

 private:
  void add_part(const MeshFile::Cell &cell, const SplitPart &part) {
    const Shape &shape = *Shape::find(whole.dim, 1 << whole.dim);
    std::vector<int> corners(1 << whole.dim);
    for (int c = 0; c < 1 << whole.dim; ++c) corners[c] = corner_node(cell, part, c);
    const int number = static_cast<int>(result.cells.size());
    result.cells.push_back({cell.tag, static_cast<long>(result.cell_nodes.size()), cell.order, shape.kind});
    for (int place = 0; place < part.interpolation.rows; ++place)
      result.cell_nodes.push_back(node_at(cell, part, corners, place));

    for (int d = 0; d < whole.dim; ++d) {
      std::vector<int> face(1 << (whole.dim - 1));
      for (std::size_t c = 0; c < face.size(); ++c) face[c] = corners[corner_on_face(2 * d, static_cast<int>(c))];
      const auto [first, end] = names.equal_range(MeshFile::face_key(whole.corner_nodes(cell, part.faces[d])));
      for (auto named = first; named != end; ++named)
        if (const MeshFile::NamedFace &own = named->second; own.cell < 0 || &whole.cells[own.cell] == &cell)
          result.named_faces.push_back({MeshFile::face_key(face), own.name, own.claim, own.cell < 0 ? -1 : number});
    }
  }

  /// The centre of an edge or face is known by that one's corners, so that neighbours share it.
  int corner_node(const MeshFile::Cell &cell, const SplitPart &part, int corner) {
    std::vector<int> support = whole.corner_nodes(cell, part.supports[corner]);
    if (support.size() == 1) return support[0];
    std::sort(support.begin(), support.end());
    const auto [entry, is_new] = centres.emplace(support, result.nodes.size());
    if (is_new) {
      add_node(cell, part, place_of_corner(corner, cell.order));
      inherit_periodic_sides(support, entry->second);
    }
    return entry->second;
  }

  /// The other nodes are known by their weights in the part's corners.
  int node_at(const MeshFile::Cell &cell, const SplitPart &part, const std::vector<int> &corners, int place) {
    std::vector<std::pair<int, int>> weights;
    for (int c = 0; c < 1 << whole.dim; ++c)
      if (const int weight = multilinear_weight(c, place, cell.order, whole.dim))
        weights.emplace_back(corners[c], weight);
    if (weights.size() == 1) return weights[0].first;
    if (weights.size() == corners.size()) return add_node(cell, part, place);
    std::sort(weights.begin(), weights.end());
    const auto [entry, is_new] = face_nodes.emplace(weights, result.nodes.size());
    if (is_new) add_node(cell, part, place);
    return entry->second;
  }

  int add_node(const MeshFile::Cell &cell, const SplitPart &part, int place) {
    // From the first corner, so that a mesh far from the origin keeps its digits.
    const Vector origin = {whole.nodes[whole.cell_nodes[cell.first]]};
    Vector offset = Vector::zero();
    for (int from = 0; from < part.interpolation.columns; ++from)
      if (const int node = whole.cell_nodes[cell.first + from]; node >= 0)
        offset += part.interpolation(place, from) * (Vector{whole.nodes[node]} - origin);
    result.nodes.push_back((origin + offset).entries);
    return static_cast<int>(result.nodes.size()) - 1;
  }

  void inherit_periodic_sides(const std::vector<int> &support, int node) {
    if (sides_of_node.count(support[0]) == 0) return;
    for (const int side : sides_of_node[support[0]])
      if (std::all_of(support.begin(), support.end(), [&](int other) { return sides_of_node[other].count(side) > 0; }))
        result.periodic_nodes.push_back({side, node});
  }

  const MeshFile &whole;
  MeshFile result;
  std::map<std::pair<Shape::Kind, int>, std::vector<SplitPart>> parts_of;
  std::multimap<MeshFile::FaceKey, MeshFile::NamedFace> names;
  std::map<int, std::set<int>> sides_of_node;
  std::map<std::vector<int>, int> centres;
  std::map<std::vector<std::pair<int, int>>, int> face_nodes;
};

}  // namespace

MeshFile split_cells(const MeshFile &file) { return Splitter(file).run(); }

}  // namespace crkfr
