#include "crkfr/numerics/element.h"

#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

// Extended precision, so that the operators come out right to the last bit or two.
using Precise = long double;

struct Legendre {
  Precise value, slope;
};

/// P_n on [−1, 1].
Legendre legendre(int n, Precise x) {
  Precise before = 0, value = 1, slope = 0;
  for (int k = 1; k <= n; ++k) {
    slope = k * value + x * slope;
    const Precise next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
    before = value;
    value = next;
  }
  return {value, slope};
}

template <class NewtonStep>
Precise root_near(Precise x, const NewtonStep &step) {
  for (int iteration = 0; iteration < 12; ++iteration) x -= step(x);
  return x;
}

Matrix derivative_matrix(const std::vector<double> &nodes) {
  const int n = static_cast<int>(nodes.size());
  Matrix derivative(n, n);
  for (int p = 0; p < n; ++p)
    for (int q = 0; q < n; ++q)
      if (p != q) {
        const Precise ratio = legendre(n - 1, 2.L * nodes[p] - 1).value / legendre(n - 1, 2.L * nodes[q] - 1).value;
        derivative(p, q) = static_cast<double>(ratio / (Precise(nodes[p]) - nodes[q]));
      }
  derivative(n - 1, n - 1) = n * (n - 1) / 2.;
  derivative(0, 0) = -derivative(n - 1, n - 1);
  return derivative;
}

double orthonormal_legendre(int mode, double x) {
  return static_cast<double>(std::sqrt(2.L * mode + 1) * legendre(mode, 2.L * x - 1).value);
}

/// The modes on [0, 1] of a function that is the polynomial with given nodal values on
/// [start, start + width] and zero elsewhere. The Gauss rule makes the integrals exact.
Matrix modes_of_piece(const std::vector<double> &nodes, double start, double width) {
  const int n = static_cast<int>(nodes.size());
  const Quadrature rule = gauss(n);
  Matrix moments(n, n);
  for (int mode = 0; mode < n; ++mode)
    for (int q = 0; q < n; ++q)
      moments(mode, q) = width * rule.weights[q] * orthonormal_legendre(mode, start + width * rule.points[q]);
  return moments * interpolation_matrix(nodes, rule.points);
}

Matrix vandermonde(const std::vector<double> &nodes) {
  const int n = static_cast<int>(nodes.size());
  Matrix values(n, n);
  for (int p = 0; p < n; ++p)
    for (int mode = 0; mode < n; ++mode) values(p, mode) = orthonormal_legendre(mode, nodes[p]);
  return values;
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

}  // namespace

Quadrature gauss(int n_points) {
  Quadrature rule;
  for (int i = 0; i < n_points; ++i) {
    const Precise x = root_near(-std::cos(M_PI * (i + 0.75) / (n_points + 0.5)), [&](Precise y) {
      const Legendre p = legendre(n_points, y);
      return p.value / p.slope;
    });
    const Precise slope = legendre(n_points, x).slope;
    rule.points.push_back(static_cast<double>((x + 1) / 2));
    rule.weights.push_back(static_cast<double>(1 / ((1 - x * x) * slope * slope)));
  }
  return rule;
}

Quadrature gauss_lobatto(int n_points) {
  const int degree = n_points - 1;
  Quadrature rule;
  for (int i = 0; i < n_points; ++i) {
    // The nodes are the roots of (x² − 1) P′, whose derivative is N (N + 1) P.
    const Precise x = root_near(-std::cos(M_PI * i / degree), [&](Precise y) {
      const Legendre p = legendre(degree, y);
      return (y * y - 1) * p.slope / (degree * n_points * p.value);
    });
    const Precise value = legendre(degree, x).value;
    rule.points.push_back(static_cast<double>((x + 1) / 2));
    rule.weights.push_back(static_cast<double>(1 / (degree * n_points * value * value)));
  }
  return rule;
}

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
  Matrix values(static_cast<int>(points.size()), static_cast<int>(nodes.size()));
  for (int i = 0; i < values.rows; ++i)
    for (int q = 0; q < values.columns; ++q) {
      double numerator = 1, denominator = 1;
      for (int other = 0; other < values.columns; ++other)
        if (other != q) {
          numerator *= points[i] - nodes[other];
          denominator *= nodes[q] - nodes[other];
        }
      values(i, q) = numerator / denominator;
    }
  return values;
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
      derivative(derivative_matrix(line.points)),
      to_modes(modes_of_piece(line.points, 0, 1)),
      to_subcell_normals(subcell_normal_matrix(line, derivative)),
      face_permutations(dim == 2 ? 2 : 8),
      modes_of_order(n) {
  for (const double weight : line.weights) inverse_weights.push_back(1 / weight);
  for (int half = 0; half < 2; ++half) {
    std::vector<double> points = line.points;
    for (double &x : points) x = (half + x) / 2;
    to_half[half] = interpolation_matrix(line.points, points);
    from_half[half] = vandermonde(line.points) * modes_of_piece(line.points, half / 2., 0.5);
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
