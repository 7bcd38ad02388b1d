#include "crkfr/mesh_files/shape.h"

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

int Shape::n_nodes(int order) const {
  int count = 0;
  for (int place = 0; place < power(order + 1, dim); ++place) count += has_node(place, order) ? 1 : 0;
  return count;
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

}  // namespace crkfr
