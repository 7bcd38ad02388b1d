// Gives a curved cell the nodes that its file leaves out, by transfinite interpolation (Gordon and Hall, 1973).
// That is exactly the shape of a serendipity element, and of HOHQMesh's cells.
#include "crkfr/mesh_files/points.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// A straight row of places through a node.
struct Row {
  /// From one place to the next.
  int stride;
  /// The steps to its two ends.
  int back, forth;
};

/// The rows that have a place inside them: one on an edge, two on a quadrilateral, three in a hexahedron.
std::vector<Row> rows_through(const Shape &shape, int place, int order) {
  const Shape::Index index = shape.grid_index(place, order);
  int rest = order;
  for (int d = 0; d < shape.simplex_dim; ++d) rest -= index[d];
  std::vector<Row> rows;
  const auto add = [&](const Row &row) {
    if (row.back > 0 && row.forth > 0) rows.push_back(row);
  };
  for (int d = 0; d < shape.dim; ++d) {
    add({power(order + 1, d), index[d], d < shape.simplex_dim ? rest : order - index[d]});
    for (int other = 0; other < d && d < shape.simplex_dim; ++other)
      add({power(order + 1, d) - power(order + 1, other), index[d], index[other]});
  }
  return rows;
}

/// Makes the node if it is missing, and before it those at the ends of its rows.
Vector node_at(MeshFile &file, const MeshFile::Cell &cell, int place) {
  int &node = file.cell_nodes[cell.first + place];
  if (node >= 0) return file.nodes[node];
  const Shape &shape = Shape::of(cell.shape);
  const std::vector<Row> rows = rows_through(shape, place, cell.order);
  if (!shape.is_tensor_product() && rows.size() > 2)
    throw file.error(
        fmt::format("element {} is a {} of order {} without its inner nodes. Export complete elements: in Gmsh, set "
                    "'Mesh.SecondOrderIncomplete = 0;'.",
                    cell.tag, shape.name, cell.order));
  // From the first corner, so that a mesh far from the origin keeps its digits.
  const Vector origin = node_at(file, cell, 0);
  Vector offset = Vector::zero();
  // Each term stays at the place along a row, or goes to one of its ends.
  for (int term = 1; term < power(3, static_cast<int>(rows.size())); ++term) {
    double weight = -1;
    int end = place, choices = term;
    for (const auto &[stride, back, forth] : rows) {
      if (choices % 3 > 0) {
        end += stride * (choices % 3 == 1 ? -back : forth);
        weight *= -static_cast<double>(choices % 3 == 1 ? forth : back) / (back + forth);
      }
      choices /= 3;
    }
    offset += weight * (node_at(file, cell, end) - origin);
  }
  node = static_cast<int>(file.nodes.size());
  return file.nodes.emplace_back((origin + offset).entries);
}

}  // namespace

void add_missing_nodes(MeshFile &file) {
  for (const MeshFile::Cell &cell : file.cells)
    for (int place = 0; cell.order > 1 && place < power(cell.order + 1, file.dim); ++place)
      if (Shape::of(cell.shape).has_node(place, cell.order)) node_at(file, cell, place);
}

}  // namespace crkfr
