#include "crkfr/mesh/geometry.h"

#include "crkfr/numerics/vec.h"
#include "crkfr/support/failure.h"

#include <algorithm>
#include <cfloat>
#include <numeric>
#include <utility>

namespace crkfr {
namespace {

/// Metric terms that vary by less than this share count as constant. It covers the noise in Gmsh's straight lines.
constexpr double flatness = 1e-12;

/// As shares of the mesh's size: a node that is nearer is on the axis, and gets a radius that is 0 to all sums, but by
/// which the kernels can divide.
constexpr double axis_tolerance = 1e-12, radius_on_axis = 1e-40;

}  // namespace

Geometry::Geometry(const CoarseMesh &coarse_mesh, const Element &reference)
    : coarse(coarse_mesh),
      element(reference),
      ancestor_points(element.n_nodes),
      cell_points(element.n_nodes),
      ancestor_metric(element.n_nodes * metric_size()),
      cell_metric(ancestor_metric.size()),
      cell_jacobians(element.n_nodes) {}

Coordinates Geometry::widths(const CellKey &cell) const {
  Coordinates result = *coarse.cartesian_widths;
  for (double &width : result) width /= 1 << (cell.level - coarse.base_level);
  return result;
}

void Geometry::visit_ancestor(const CellKey &cell) {
  const CellKey wanted = cell.ancestor(coarse.base_level);
  if (wanted == ancestor) return;
  coarse.place(wanted, element.line.points, ancestor_points.data());
  ancestor = wanted;
  has_ancestor_metric = false;
}

void Geometry::interpolate(const CellKey &cell, int n_components, const double *from, double *to) {
  const std::uint32_t extent = 1U << (cell.level - ancestor.level);
  if (extent == 1) {
    std::copy_n(from, element.n_nodes * n_components, to);
    return;
  }
  std::array<Matrix, 3> factors;
  for (int d = 0; d < element.dim; ++d) {
    std::vector<double> points = element.line.points;
    for (double &x : points) x = (cell.position[d] % extent + x) / extent;
    factors[d] = interpolation_matrix(element.line.points, points);
  }
  tensor_product.apply({factors.data(), &factors[1], &factors[2]}, element.dim, n_components, from, to);
}

const std::vector<Coordinates> &Geometry::points(const CellKey &cell) {
  if (is_curved()) {
    visit_ancestor(cell);
    interpolate(cell, 3, ancestor_points[0].data(), cell_points[0].data());
  } else {
    coarse.place(cell, element.line.points, cell_points.data());
  }
  return cell_points;
}

const std::vector<Coordinates> &Geometry::nudged_points(const CellKey &cell, double inwards) {
  points(cell);
  const double distance = inwards * 4 * DBL_EPSILON * coarse.scale;
  for (int face = 0; face < element.n_faces; ++face) {
    const int inward = (face % 2 == 0 ? 1 : -1) * power(element.n, direction_of(face));
    for (const int node : element.face_nodes[face]) {
      const Vec<double, 3> point = {cell_points[node]}, step = Vec<double, 3>{cell_points[node + inward]} - point;
      cell_points[node] = (point + distance / sqrt(dot(step, step)) * step).entries;
    }
  }
  return cell_points;
}

/// The derivative along reference direction d of three components per node.
std::vector<double> Geometry::differentiate(const std::vector<double> &values, int d) const {
  std::vector<double> result(values.size());
  apply_along(element.derivative, power(element.n, element.dim - 1 - d), 3 * power(element.n, d), values.data(),
              result.data());
  return result;
}

void Geometry::compute_ancestor_metric() {
  using Vector = Vec<double, 3>;
  const auto at = [](const std::vector<double> &values, int node) {
    return Vector{{values[3 * node], values[3 * node + 1], values[3 * node + 2]}};
  };
  const int dim = element.dim, size = metric_size();
  // Relative to the cell's corner, since the curl form multiplies by x and would lose digits.
  std::vector<double> x(3 * element.n_nodes);
  for (int i = 0; i < 3 * element.n_nodes; ++i) x[i] = ancestor_points[i / 3][i % 3] - ancestor_points[0][i % 3];
  std::array<std::vector<double>, 3> tangents;
  for (int d = 0; d < dim; ++d) tangents[d] = differentiate(x, d);

  for (int node = 0; node < element.n_nodes; ++node) {
    const Vector first = at(tangents[0], node), second = at(tangents[1], node), normal = cross(first, second);
    double *terms = &ancestor_metric[node * size];
    terms[size - 1] = dim == 2 ? normal[2] : dot(normal, at(tangents[2], node));
    if (dim == 2) std::copy_n(std::array{second[1], -second[0], -first[1], first[0]}.begin(), 4, terms);
  }
  if (coarse.is_axisymmetric) revolve_ancestor_metric();
  if (dim == 2) return;

  // The invariant curl form (Kopriva, 2006): Ja^i = ½ (∂_j (x × ∂_k x) − ∂_k (x × ∂_j x)).
  std::array<std::vector<double>, 3> moments;
  for (int d = 0; d < 3; ++d)
    for (int node = 0; node < element.n_nodes; ++node)
      for (const double component : cross(at(x, node), at(tangents[d], node)).entries) moments[d].push_back(component);
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    const std::vector<double> plus = differentiate(moments[k], j), minus = differentiate(moments[j], k);
    for (int entry = 0; entry < 3 * element.n_nodes; ++entry)
      ancestor_metric[entry / 3 * size + 3 * i + entry % 3] = 0.5 * (plus[entry] - minus[entry]);
  }
}

void Geometry::revolve_ancestor_metric() {
  for (int node = 0; node < element.n_nodes; ++node) {
    const double radius = ancestor_points[node][1], tolerance = axis_tolerance * coarse.scale;
    if (radius < -tolerance)
      throw bad_input("With Mesh/Axisymmetric, y is the radius, but the mesh crosses the axis: it has the point " +
                      to_text(ancestor_points[node], 2) + ". Draw only the half above y = 0.");
    for (int i = 0; i < metric_size(); ++i)
      ancestor_metric[node * metric_size() + i] *=
          2 * M_PI * (radius > tolerance ? radius : radius_on_axis * coarse.scale);
  }
}

/// A quick look at one face's corners, which spares most curved cells their metric terms.
bool Geometry::ancestor_is_twisted() const {
  const auto corner = [&](int i, int j) {
    return Vec<double, 3>{ancestor_points[element.degree * (i + j * element.n)]};
  };
  const Vec<double, 3> edge = corner(1, 0) - corner(0, 0), twist = corner(1, 1) - corner(0, 1) - edge;
  return dot(twist, twist) > 1e-12 * dot(edge, edge);
}

/// Replaces the terms by their means if they are all close to those.
bool Geometry::flatten_ancestor_metric() {
  const int dim = element.dim, size = metric_size();
  std::array<double, 10> means = {};
  for (int node = 0; node < element.n_nodes; ++node)
    for (int i = 0; i < size; ++i) means[i] += element.weights[node] * ancestor_metric[node * size + i];
  for (int i = 0; i < size; ++i) {
    // J stands alone, after the vectors.
    const int first = i / dim * dim, end = std::min(first + dim, size);
    const double length = std::sqrt(std::inner_product(&means[first], means.data() + end, &means[first], 0.));
    for (int node = 0; node < element.n_nodes; ++node)
      if (!(std::abs(ancestor_metric[node * size + i] - means[i]) <= flatness * length)) return false;
  }
  for (int node = 0; node < element.n_nodes; ++node) std::copy_n(means.begin(), size, &ancestor_metric[node * size]);
  return true;
}

void Geometry::require_ancestor_metric() {
  if (std::exchange(has_ancestor_metric, true)) return;
  compute_ancestor_metric();
  ancestor_is_affine = !coarse.is_axisymmetric && !ancestor_is_twisted() && flatten_ancestor_metric();
}

bool Geometry::is_affine(const CellKey &cell) {
  visit_ancestor(cell);
  if (ancestor_is_twisted()) return false;
  require_ancestor_metric();
  return ancestor_is_affine;
}

const std::vector<double> &Geometry::metric(const CellKey &cell) {
  visit_ancestor(cell);
  require_ancestor_metric();
  const int size = metric_size();
  if (ancestor_is_affine)
    cell_metric = ancestor_metric;
  else
    interpolate(cell, size, ancestor_metric.data(), cell_metric.data());
  const double shrinkage = std::ldexp(1., ancestor.level - cell.level), area = std::pow(shrinkage, element.dim - 1);
  for (double &term : cell_metric) term *= area;
  for (int node = 0; node < element.n_nodes; ++node) cell_metric[node * size + size - 1] *= shrinkage;
  return cell_metric;
}

const std::vector<double> &Geometry::jacobians(const CellKey &cell) {
  if (is_curved()) {
    metric(cell);
    for (int node = 0; node < element.n_nodes; ++node)
      cell_jacobians[node] = cell_metric[(node + 1) * metric_size() - 1];
  } else {
    const Coordinates h = widths(cell);
    std::fill(cell_jacobians.begin(), cell_jacobians.end(), h[0] * h[1] * (element.dim == 3 ? h[2] : 1));
  }
  return cell_jacobians;
}

void Geometry::check_refinable(const CellKey &cell) {
  const Matrix to_grid = interpolation_matrix(element.line.points, equidistant_points(4 * element.degree + 1));
  std::vector<double> values(power(to_grid.rows, element.dim));
  tensor_product.apply(in_all_directions(to_grid), element.dim, 1, jacobians(cell).data(), values.data());
  const auto least = std::min_element(values.begin(), values.end());
  if (*least > 0) return;
  std::vector<Coordinates> places(values.size());
  tensor_product.apply(in_all_directions(to_grid), element.dim, 3, points(cell)[0].data(), places[0].data());
  throw bad_input(coarse.trees->describe_tangle(cell.tree, to_text(places[least - values.begin()], element.dim)));
}

const std::vector<double> &Geometry::untangled_metric(const CellKey &cell) {
  jacobians(cell);
  const double largest = *std::max_element(cell_jacobians.begin(), cell_jacobians.end());
  for (int node = 0; node < element.n_nodes; ++node)
    if (!(cell_jacobians[node] > (coarse.is_axisymmetric ? 0 : 1e-10 * std::abs(largest))))
      throw bad_input(coarse.trees->describe_tangle(cell.tree, to_text(points(cell)[node], element.dim)));
  return cell_metric;
}

}  // namespace crkfr
