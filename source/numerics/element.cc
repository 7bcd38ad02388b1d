#include "crkfr/numerics/element.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/lac/full_matrix.h>
#include <algorithm>
#include <map>

namespace crkfr {
namespace {

/// A cell's element is the tensor product of this one.
using LineElement = dealii::FE_DGQ<1>;

Quadrature plain(const dealii::Quadrature<1> &rule) {
  Quadrature result = {{}, rule.get_weights()};
  for (const dealii::Point<1> &point : rule.get_points()) result.points.push_back(point[0]);
  return result;
}

Matrix plain(const dealii::FullMatrix<double> &matrix) {
  Matrix result(static_cast<int>(matrix.m()), static_cast<int>(matrix.n()));
  for (int i = 0; i < result.rows; ++i)
    for (int j = 0; j < result.columns; ++j) result(i, j) = matrix(i, j);
  return result;
}

/// Totals and entropy are conserved because w_p D_pq + w_q D_qp is zero but for −1 and 1 in the
/// corners. That is imposed here, as a bias of a few roundings would add up over a long run.
Matrix derivative_matrix(const LineElement &element, const std::vector<double> &weights) {
  const int n = static_cast<int>(element.n_dofs_per_cell());
  const auto weighted_slope = [&](int p, int q) {
    return weights[p] * element.shape_grad(q, element.unit_support_point(p))[0];
  };
  Matrix derivative(n, n);
  for (int p = 0; p < n; ++p)
    for (int q = 0; q < n; ++q) derivative(p, q) = (weighted_slope(p, q) - weighted_slope(q, p)) / (2 * weights[p]);
  derivative(n - 1, n - 1) = n * (n - 1) / 2.;
  derivative(0, 0) = -derivative(n - 1, n - 1);
  return derivative;
}

/// deal.II's Legendre polynomials are orthonormal on [0, 1].
Matrix inverse_vandermonde(const std::vector<double> &nodes) {
  dealii::FullMatrix<double> values(nodes.size(), nodes.size());
  for (unsigned mode = 0; mode < nodes.size(); ++mode)
    for (unsigned p = 0; p < nodes.size(); ++p) values(p, mode) = dealii::Polynomials::Legendre(mode).value(nodes[p]);
  values.gauss_jordan();
  return plain(values);
}

/// Hennemann and others (2021): the normals that let the subcell scheme keep a uniform stream.
Matrix subcell_normal_matrix(const Quadrature &line, const Matrix &derivative) {
  const int n = derivative.rows;
  Matrix normals(n - 1, n);
  for (int p = 0; p + 1 < n; ++p)
    for (int q = 0; q < n; ++q)
      normals(p, q) = (p == 0 ? double(q == 0) : normals(p - 1, q)) + line.weights[p] * derivative(p, q);
  return normals;
}

/// Geometry asks for the same few bases for every cell.
const std::vector<dealii::Polynomials::Polynomial<double>> &lagrange_basis(const std::vector<double> &nodes) {
  static std::map<std::vector<double>, std::vector<dealii::Polynomials::Polynomial<double>>> bases;
  auto &basis = bases[nodes];
  if (basis.empty())
    basis = dealii::Polynomials::generate_complete_Lagrange_basis(
        std::vector<dealii::Point<1>>(nodes.begin(), nodes.end()));
  return basis;
}

}  // namespace

Quadrature gauss(int n_points) { return plain(dealii::QGauss<1>(n_points)); }
Quadrature gauss_lobatto(int n_points) { return plain(dealii::QGaussLobatto<1>(n_points)); }

std::vector<double> equidistant_points(int n_points) {
  std::vector<double> points(n_points);
  for (int i = 0; i < n_points; ++i) points[i] = i / (n_points - 1.);
  return points;
}

std::vector<double> tensor_weights(const std::vector<double> &weights, int dim) {
  const int n = static_cast<int>(weights.size());
  std::vector<double> product(power(n, dim), 1.);
  for (int i = 0; i < power(n, dim); ++i)
    for (int d = 0; d < dim; ++d) product[i] *= weights[i / power(n, d) % n];
  return product;
}

Matrix interpolation_matrix(const std::vector<double> &nodes, const std::vector<double> &points) {
  const auto &basis = lagrange_basis(nodes);
  Matrix values(static_cast<int>(points.size()), static_cast<int>(nodes.size()));
  // Exactly 1 on its own node, so that two cells agree to the bit on the points that they share.
  for (int i = 0; i < values.rows; ++i)
    for (int q = 0; q < values.columns; ++q) values(i, q) = points[i] == nodes[q] ? 1 : basis[q].value(points[i]);
  return values;
}

Matrix left_inverse(const Matrix &matrix) {
  dealii::FullMatrix<double> inverse(matrix.columns, matrix.rows);
  inverse.left_invert(dealii::FullMatrix<double>(matrix.rows, matrix.columns, matrix.data()));
  return plain(inverse);
}

Element::Element(int dimension, int polynomial_degree)
    : dim(dimension),
      degree(polynomial_degree),
      n(degree + 1),
      n_nodes(power(n, dim)),
      n_faces(2 * dim),
      n_face_nodes(power(n, dim - 1)),
      n_subfaces(power(2, dim - 1)),
      line(gauss_lobatto(n)),
      weights(tensor_weights(line.weights, dim)),
      face_weights(tensor_weights(line.weights, dim - 1)),
      to_modes(inverse_vandermonde(line.points)),
      face_permutations(dim == 2 ? 2 : 8),
      modes_of_order(n) {
  for (const double weight : line.weights) inverse_weights.push_back(1 / weight);
  const LineElement element(degree);
  derivative = derivative_matrix(element, line.weights);
  to_subcell_normals = subcell_normal_matrix(line, derivative);
  for (int half = 0; half < 2; ++half) {
    to_half[half] = plain(element.get_prolongation_matrix(half));
    from_half[half] = plain(element.get_restriction_matrix(half));
  }
  for (int node = 0; node < n_nodes; ++node) {
    for (int face = 0; face < n_faces; ++face)
      if (index_along(node, direction_of(face)) == face % 2 * degree) face_nodes[face].push_back(node);
    modes_of_order[std::max({index_along(node, 0), index_along(node, 1), index_along(node, 2)})].push_back(node);
  }
  for (int orientation = 0; orientation < static_cast<int>(face_permutations.size()); ++orientation)
    for (int k = 0; k < n_face_nodes; ++k)
      face_permutations[orientation].push_back(reoriented_index(k, orientation, n));
}

}  // namespace crkfr
