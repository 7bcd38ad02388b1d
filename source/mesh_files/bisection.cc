#include "crkfr/mesh_files/bisection.h"

#include <algorithm>

namespace crkfr {
namespace {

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

}  // namespace

std::vector<int> places_by_bisection(const FileCells &cells) {
  std::vector<Bounds> order(cells.size());
  for (int cell = 0; cell < cells.size(); ++cell) order[cell] = bounds_of(cells, cell);
  bisect(order.begin(), order.end(), cells.file.dim);
  std::vector<int> places(cells.size());
  for (int place = 0; place < cells.size(); ++place) places[order[place].cell] = place;
  return places;
}

}  // namespace crkfr
