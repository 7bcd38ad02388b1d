#include "crkfr/subcells/slopes.h"

namespace crkfr {
namespace {

/// Of the value at place p of a line. Two subcells cannot tell a slope from a jump.
double slope_at(const double *value, int step, int p, int m, bool is_positive) {
  if (m == 2) return 0;
  if (p == 0) return -end_slope(value, step, is_positive);
  if (p == m - 1) return end_slope(value, -step, is_positive);
  return limited_slope(value[0] - value[-step], value[step] - value[0], 0.5 * (value[step] - value[-step]));
}

}  // namespace

SlopeLimiter::SlopeLimiter(const Physics &physics, bool curved)
    : steepest(physics.has_convex_flux ? 2 : 1), composition(CompositionSlopes::of(physics)) {
  const Variables &variables = physics.variables;
  std::vector<bool> is_scalar(variables.size(), true);
  for (const Variables::Placed &field : variables.fields) {
    // In a box, the two parts of a plane vector are its components.
    if (!field.is_vector() || (field.n_components == 2 && !curved)) continue;
    (field.n_components == 2 ? pairs : triples).push_back(field.first);
    std::fill_n(is_scalar.begin() + field.first, field.n_components, false);
  }
  for (int v = 0; v < variables.size(); ++v) {
    if (is_scalar[v]) scalars.push_back(v);
    // A liquid bears tension.
    if (variables.required[v] && !physics.has_interfaces) positives.push_back(v);
  }
}

std::vector<bool> stay_flat(const Physics &physics) {
  const Variables &variables = physics.variables;
  std::vector<bool> is_flat(variables.size(), physics.has_bottom);
  for (const Variables::Placed &field : variables.fields)
    if (field.kind == Field::partial || (field.kind == Field::fraction && physics.has_interfaces))
      is_flat[field.first] = true;
  return is_flat;
}

void central_slopes(const SubcellGrid &grid, int d, ConstNodes values, Nodes slopes) {
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
    const LaneShift::Chunk next = grid.next[d](values, chunk), previous = grid.previous[d](values, chunk);
    const Mask is_first = grid.is_first[d][chunk], is_last = grid.is_last[d][chunk];
    const Simd per_span = select(is_first | is_last, Simd(1.), Simd(0.5));
    for (int v = 0; v < slopes.width(); ++v)
      slopes[chunk][v] =
          per_span * (select(is_last, values[chunk][v], next[v]) - select(is_first, values[chunk][v], previous[v]));
  }
  grid.fill_spare_lanes(slopes);
}

void add_to_gradients(const SubcellGeometry &geometry, int dim, int d, ConstNodes slopes, Nodes gradients) {
  for (int chunk = 0, n = slopes.width(); chunk < slopes.n_nodes(); ++chunk)
    for (int x = 0; x < dim; ++x) {
      const Simd factor = *geometry.per_widths(d)[chunk] * geometry.unit_normals(d)[chunk][x];
      for (int v = 0; v < n; ++v) gradients[chunk][x * n + v] += factor * slopes[chunk][v];
    }
}

void find_gradients(const SubcellGrid &grid, const SubcellGeometry &geometry, ConstNodes values, Nodes slopes,
                    Nodes gradients) {
  fill(gradients, Simd(0.));
  for (int d = 0; d < grid.dim; ++d) {
    central_slopes(grid, d, values, slopes);
    add_to_gradients(geometry, grid.dim, d, slopes, gradients);
  }
}

double end_slope(const double *outer, int inwards, bool is_positive) {
  const double last = outer[0] - outer[inwards], before = outer[inwards] - outer[2 * inwards];
  // It fades with `before` too, or rounding would decide beside a level stretch.
  const double slope = last * before > 0 ? last * std::min({last / before, 1., 4 * before / last}) : 0;
  return is_positive ? std::max(slope, -0.6 * std::abs(*outer)) : slope;
}

int parent_subcell(int m, int dim, int child, int subcell) {
  int parent = 0;
  for (int d = 0; d < dim; ++d) parent += (subcell / power(m, d) % m + (child >> d & 1) * m) / 2 * power(m, d);
  return parent;
}

std::vector<double> halved(const std::vector<double> &values, int m, int dim, int child,
                           const std::vector<bool> &positive) {
  const int width = static_cast<int>(positive.size());
  std::vector<double> result(values.size());
  for (int i = 0; i < power(m, dim); ++i) {
    const int parent = parent_subcell(m, dim, child, i);
    for (int v = 0; v < width; ++v) {
      const double *value = &values[parent * width + v];
      double &own = result[i * width + v] = *value;
      for (int d = 0, step = 1; d < dim; ++d, step *= m)
        own += (i / step % 2 == 0 ? -0.25 : 0.25) * slope_at(value, step * width, parent / step % m, m, positive[v]);
    }
  }
  return result;
}

}  // namespace crkfr
