#include "crkfr/subcells/point_values.h"

#include "crkfr/subcells/slopes.h"

namespace crkfr {

std::vector<double> shown_places(int m) {
  std::vector<double> places(m + 2);
  for (int i = 0; i < m + 2; ++i) places[i] = std::clamp((i - 0.5) / m, 0., 1.);
  return places;
}

std::vector<bool> is_flat_at_faces(const Variables &variables) {
  std::vector<bool> is_flat;
  for (const Variables::Placed &field : variables.fields)
    is_flat.insert(is_flat.end(), field.n_components,
                   field.kind == Field::partial || field.kind == Field::fraction || field.kind == Field::given);
  return is_flat;
}

std::vector<double> shown_values(const SubcellGrid &grid, ConstNodes chunks, const Variables &variables) {
  const int width = chunks.width(), m = grid.m;
  std::vector<bool> required = variables.required, is_flat = is_flat_at_faces(variables);

  is_flat.resize(width, false);
  const std::vector<double> means = SubcellGrid::from_chunks(chunks, grid.n_subcells);
  // A further field that is nowhere negative, as a temperature, stays so at the faces.
  const int n_variables = static_cast<int>(required.size());
  required.resize(width, true);
  for (int subcell = 0; subcell < grid.n_subcells; ++subcell)
    for (int v = n_variables; v < width; ++v) required[v] = required[v] && means[subcell * width + v] >= 0;
  std::vector<double> values;
  for (int point = 0; point < power(m + 2, grid.dim); ++point) {
    int subcell = 0;
    std::array<int, 3> inwards = {};
    for (int d = 0; d < grid.dim; ++d) {
      const int p = point / power(m + 2, d) % (m + 2);
      subcell += std::clamp(p - 1, 0, m - 1) * power(m, d);
      inwards[d] = (p == 0 ? 1 : p == m + 1 ? -1 : 0) * power(m, d) * width;
    }
    for (int v = 0; v < width; ++v) {
      const double *outer = &means[subcell * width + v];
      values.push_back(*outer);
      for (const int step : inwards)
        if (step != 0 && m > 2 && !is_flat[v]) values.back() += 0.5 * end_slope(outer, step, required[v]);
    }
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
      const int lower = static_cast<int>(std::lround(m * x)), side = corner >> d & 1;
      const double share = (x - places[lower]) / (places[lower + 1] - places[lower]);
      weight *= side == 0 ? 1 - share : share;
      point += (lower + side) * power(m + 2, d);
    }
    for (int v = 0; v < width; ++v) result[v] += weight * shown[point * width + v];
  }
}

}  // namespace crkfr
