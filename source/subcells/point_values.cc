#include "crkfr/subcells/point_values.h"

#include "crkfr/subcells/slopes.h"

namespace crkfr {

std::vector<double> shown_places(int m) {
  std::vector<double> places(m + 2);
  for (int i = 0; i < m + 2; ++i) places[i] = std::clamp((i - 0.5) / m, 0., 1.);
  return places;
}

std::vector<double> shown_values(const SubcellGrid &grid, ConstNodes chunks, std::vector<bool> required) {
  const int width = chunks.width(), m = grid.m;
  required.resize(width, false);
  std::vector<double> values = SubcellGrid::from_chunks(chunks, grid.n_subcells), wider;
  for (int d = 0, step = width; d < grid.dim; ++d, step *= m + 2) {
    wider.clear();
    for (const double *line = values.data(); line != values.data() + values.size(); line += m * step) {
      const auto add_face = [&](const double *outer, int inwards) {
        for (int i = 0; i < step; ++i)
          wider.push_back(outer[i] + (m > 2 ? 0.5 * end_slope(outer + i, inwards, required[i % width]) : 0));
      };
      add_face(line, step);
      wider.insert(wider.end(), line, line + m * step);
      add_face(line + (m - 1) * step, -step);
    }
    std::swap(values, wider);
  }
  return values;
}

void evaluate_shown(const SubcellGrid &grid, const std::vector<double> &shown, const Coordinates &reference,
                    double *result) {
  const int m = grid.m, width = static_cast<int>(shown.size()) / power(m + 2, grid.dim);
  const std::vector<double> places = shown_places(m);
  std::fill_n(result, width, 0.);
  for (int corner = 0; corner < 1 << grid.dim; ++corner) {
    double weight = 1;
    int point = 0;
    for (int d = 0; d < grid.dim; ++d) {
      const double x = std::clamp(reference[d], 0., 1.);
      const int lower = static_cast<int>(m * x + 0.5), side = corner >> d & 1;
      const double share = (x - places[lower]) / (places[lower + 1] - places[lower]);
      weight *= side == 0 ? 1 - share : share;
      point += (lower + side) * power(m + 2, d);
    }
    for (int v = 0; v < width; ++v) result[v] += weight * shown[point * width + v];
  }
}

}  // namespace crkfr
