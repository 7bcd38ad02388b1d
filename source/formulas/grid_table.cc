#include "crkfr/formulas/grid_table.h"

#include "crkfr/numerics/simd.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

namespace crkfr {

GridTable::Miss GridTable::last_miss;

double GridTable::operator()(const Coordinates &point) const {
  std::array<std::size_t, 3> below = {};
  Coordinates share = {};
  for (int d = 0; d < dim(); ++d) {
    const std::vector<double> &axis = axes[d];
    const double length = axis.back() - axis.front(), reach = std::max(-axis.front(), axis.back());
    const double slack = std::max(1e-9 * length, 8 * rounding_of_lanes * reach);
    double x = point[d];
    if (outside == periodic) x -= length * std::floor((x - axis.front()) / length);
    if (std::isnan(x)) return NAN;
    if (outside == refuse && (x < axis.front() - slack || x > axis.back() + slack)) {
      last_miss = {this, point};
      return NAN;
    }
    x = std::clamp(x, axis.front(), axis.back());
    below[d] = std::upper_bound(axis.begin() + 1, axis.end() - 1, x) - axis.begin() - 1;
    share[d] = (x - axis[below[d]]) / (axis[below[d] + 1] - axis[below[d]]);
  }
  double sum = 0;
  for (int corner = 0; corner < 1 << dim(); ++corner) {
    double weight = 1;
    std::size_t index = 0;
    for (int d = 0; d < dim(); ++d) {
      const int step = corner >> d & 1;
      weight *= step == 1 ? share[d] : 1 - share[d];
      index = index * shape[d] + (below[d] + step) % shape[d];
    }
    sum += weight * values[index];
  }
  return sum;
}

Simd GridTable::on_lanes(const Simd *point) const {
  Simd result(0.);
  for (int l = 0; l < lanes; ++l) {
    Coordinates own = {};
    for (int d = 0; d < dim(); ++d) own[d] = lane(point[d], l);
    lane(result, l) = static_cast<Real>((*this)(own));
  }
  return result;
}

std::string GridTable::Miss::describe() const {
  if (!table) return {};
  std::string asked, lower, upper;
  for (int d = 0; d < table->dim(); ++d) {
    // Nodes are moved by a few roundings, which should not show as 1e-16.
    const auto shown = [d](double x) {
      return fmt::format("{}{:.6g}", d > 0 ? ", " : "", std::abs(x) < 1e-14 ? 0 : x);
    };
    asked += shown(point[d]);
    lower += shown(table->axes[d].front());
    upper += shown(table->axes[d].back());
  }
  return fmt::format(
      " The table {} is asked for ({}), but it reaches only from ({}) to ({}). If that is meant, set Table {}/Outside "
      "= nearest or periodic.",
      in_quotes(table->name), asked, lower, upper, table->name);
}

}  // namespace crkfr
