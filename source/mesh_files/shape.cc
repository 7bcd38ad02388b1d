#include "crkfr/mesh_files/shape.h"

#include "crkfr/support/text.h"

#include <numeric>

namespace crkfr {
namespace {

const std::vector<Shape> &shapes() {
  static const std::vector<Shape> all = {
      {Shape::triangle, "triangle", 2, 2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1}, {1, 2}, {2, 0}}},
      {Shape::quadrilateral,
       "quadrilateral",
       2,
       1,
       {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
       {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {Shape::tetrahedron,
       "tetrahedron",
       3,
       3,
       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
       {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}},
      {Shape::prism,
       "prism",
       3,
       2,
       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
       {{0, 1, 2}, {3, 5, 4}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
      {Shape::hexahedron,
       "hexahedron",
       3,
       1,
       {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
       {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}}}};
  return all;
}

/// The factor of a Lagrange polynomial that belongs to one barycentric coordinate.
double factor(int index, int order, double barycentric) {
  double product = 1;
  for (int m = 0; m < index; ++m) product *= (order * barycentric - m) / (m + 1);
  return product;
}

/// Adds the places inside a polygon with `size` steps a side, which `u` and `v` span from `origin`.
void add_spiral(std::vector<int> &places, int origin, int u, int v, bool is_triangle, int size) {
  const std::vector<int> steps = is_triangle ? std::vector{u, v - u, -v} : std::vector{u, v, -u, -v};
  for (int place = origin + u + v; (size -= is_triangle ? 3 : 2) >= 0; place += u + v) {
    if (size == 0) places.push_back(place);
    for (const int step : steps)
      for (int i = 0; i < size; ++i, place += step) places.push_back(place);
  }
}

}  // namespace

const Shape &Shape::of(Kind kind) { return shapes()[kind]; }

const Shape *Shape::find(int dim, int n_corners) {
  for (const Shape &shape : shapes())
    if (shape.dim == dim && shape.n_corners() == n_corners) return &shape;
  return nullptr;
}

Shape::Index Shape::grid_index(int place, int order) const {
  const int n = order + 1;
  return {place % n, place / n % n, dim == 3 ? place / n / n : 0};
}

int Shape::corner_place(int corner, int order) const {
  const Index &index = corners[corner];
  return order * (index[0] + (order + 1) * (index[1] + (order + 1) * index[2]));
}

bool Shape::has_node(int place, int order) const {
  const Index index = grid_index(place, order);
  return std::accumulate(index.begin(), index.begin() + simplex_dim, 0) <= order;
}

/// A line is a simplex too, so each shape is a product of simplices.
double Shape::lagrange(int place, int order, const Coordinates &point) const {
  const Index index = grid_index(place, order);
  double product = 1;
  for (int first = 0, end = simplex_dim; first < dim; first = end++) {
    int last_index = order;
    double last_coordinate = 1;
    for (int d = first; d < end; ++d) {
      product *= factor(index[d], order, point[d]);
      last_index -= index[d];
      last_coordinate -= point[d];
    }
    product *= factor(last_index, order, last_coordinate);
  }
  return product;
}

NodeOrder::NodeOrder(const Shape &cell_shape, int cell_order, const std::string &parts)
    : shape(&cell_shape), order(cell_order) {
  for (int c = 0; c < shape->n_corners(); ++c) places.push_back(shape->corner_place(c, order));
  const int n = order + 1;
  for (const std::string &part : words_of(parts)) {
    if (part == "v") {
      for (int layer = 1; layer < order; ++layer)
        add_spiral(places, layer * n * n, 1, n, !shape->is_tensor_product(),
                   shape->simplex_dim == 3 ? order - layer : order);
      continue;
    }
    const int origin = places[part[0] - '0'];
    const int u = (places[part[1] - '0'] - origin) / order, v = (places[part.back() - '0'] - origin) / order;
    if (part.size() > 2) add_spiral(places, origin, u, v, part.size() == 3, order);
    for (int i = 1; i < order && part.size() == 2; ++i) places.push_back(origin + i * u);
  }
}

}  // namespace crkfr
