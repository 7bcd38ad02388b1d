#include "crkfr/numerics/smooth_table.h"

namespace crkfr {
namespace {

/// Of the polynomial through the five nearest points. Unlike a spline's, it does not ring far from a kink.
template <class Value>
double slope_at_point(const std::vector<double> &axis, int point, const Value &value) {
  const int count = std::min(5, static_cast<int>(axis.size()));
  const int first = std::clamp(point - 2, 0, static_cast<int>(axis.size()) - count);
  double slope = 0;
  for (int i = first; i < first + count; ++i) {
    if (i == point) continue;
    double weight = 1 / (axis[i] - axis[point]);
    for (int j = first; j < first + count; ++j)
      if (j != i && j != point) weight *= (axis[point] - axis[j]) / (axis[i] - axis[j]);
    slope += weight * (value(i) - value(point));
  }
  return slope;
}

}  // namespace

SmoothTable::SmoothTable(std::vector<std::vector<double>> coordinates, const std::vector<double> &values)
    : axes(std::move(coordinates)) {
  const int repeats = axes.size() == 1 ? 2 : 1;
  axes.resize(2, {-1, 1});
  for (const double value : values) knots.insert(knots.end(), repeats, {value, 0, 0, 0});
  const int n_x = static_cast<int>(axes[0].size()), n_y = static_cast<int>(axes[1].size());
  const auto knot = [&](int i, int j) -> Knot & { return knots[static_cast<std::size_t>(i) * n_y + j]; };
  for (int i = 0; i < n_x; ++i)
    for (int j = 0; j < n_y; ++j) knot(i, j)[1] = slope_at_point(axes[0], i, [&](int k) { return knot(k, j)[0]; });
  for (int i = 0; i < n_x; ++i)
    for (int j = 0; j < n_y; ++j)
      for (const int m : {0, 1}) knot(i, j)[m + 2] = slope_at_point(axes[1], j, [&](int k) { return knot(i, k)[m]; });
}

}  // namespace crkfr
