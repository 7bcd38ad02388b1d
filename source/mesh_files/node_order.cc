#include "crkfr/mesh_files/node_order.h"

#include "crkfr/support/text.h"

namespace crkfr {
namespace {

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
