// The reference cell [0, 1]^dim with its Gauss–Lobatto nodes, and the operators on them. They come
// from deal.II's FE_DGQ, as plain numbers, so that the kernels need none of its headers.
#pragma once

#include "crkfr/numerics/matrix.h"

namespace crkfr {

constexpr int max_degree = 7;
constexpr int max_faces = 6;

/// A point in space or in the reference cell. In 2D the last entry is 0.
using Coordinates = std::array<double, 3>;

/// Points and weights on [0, 1].
struct Quadrature {
  std::vector<double> points, weights;
};

Quadrature gauss(int n_points);
Quadrature gauss_lobatto(int n_points);
std::vector<double> equidistant_points(int n_points);

/// The weights of a rule's tensor product.
std::vector<double> tensor_weights(const std::vector<double> &weights, int dim);

/// Takes a polynomial's values at `nodes` to its values at `points`.
Matrix interpolation_matrix(const std::vector<double> &nodes, const std::vector<double> &points);

/// The inverse by least squares, of a matrix with at least as many rows as columns.
Matrix left_inverse(const Matrix &matrix);

/// Face 2d is the lower one in direction d, and face 2d + 1 the upper one.
constexpr int direction_of(int face) { return face / 2; }
constexpr double outward_sign(int face) { return face % 2 == 0 ? -1. : 1.; }

/// The direction of a face's first (0) or second (1) coordinate.
constexpr int tangent_of(int face, int coordinate) {
  return coordinate < direction_of(face) ? coordinate : coordinate + 1;
}

/// The number in the cell of a face's corner, or of the child that has this part of the face.
constexpr int corner_on_face(int face, int corner) {
  return face % 2 << direction_of(face) | (corner & 1) << tangent_of(face, 0) | (corner >> 1) << tangent_of(face, 1);
}

/// How the neighbour sees a face: bit 2 swaps the two coordinates, then bits 0 and 1 reverse them.
/// Returns the neighbour's coordinates of a position on a grid of `extent` positions per side.
template <class Integer>
constexpr std::array<Integer, 2> reoriented(std::array<Integer, 2> position, int orientation, Integer extent) {
  if (orientation & 4) position = {position[1], position[0]};
  for (int i = 0; i < 2; ++i)
    if (orientation >> i & 1) position[i] = extent - 1 - position[i];
  return position;
}

/// The same for the index of a position, whose first coordinate runs fastest.
constexpr int reoriented_index(int index, int orientation, int extent) {
  const auto position = reoriented<int>({index % extent, index / extent}, orientation, extent);
  return position[0] + extent * position[1];
}

/// M, of a captured cell.
constexpr int subcells_per_direction(int degree) { return 2 * degree; }

struct Element {
  Element(int dimension, int polynomial_degree);

  /// Node `node`'s index along direction d.
  int index_along(int node, int d) const { return node / power(n, d) % n; }

  /// The factors that give child `child` of a cell or face from its parent, and the child's share
  /// of the L2 projection back. Bit d of `child` is its half in direction d.
  TensorFactors to_child(int child) const { return by_halves(to_half, child); }
  TensorFactors from_child(int child) const { return by_halves(from_half, child); }

  int dim, degree;
  int n;  ///< nodes per direction
  int n_nodes, n_faces, n_face_nodes, n_subfaces;
  Quadrature line;
  std::vector<double> weights, face_weights;
  std::vector<double> inverse_weights;  ///< along a line
  Matrix derivative;                    ///< D
  Matrix to_modes;                      ///< nodal values to coefficients of orthonormal Legendre polynomials
  /// Row p gives the normal between subcells p and p + 1 from a line's contravariant vectors.
  Matrix to_subcell_normals;
  std::array<Matrix, 2> to_half, from_half;
  std::array<std::vector<int>, max_faces> face_nodes;
  /// By orientation, the neighbour's index of each node of a face.
  std::vector<std::vector<int>> face_permutations;
  /// The modes, by the largest of their indices.
  std::vector<std::vector<int>> modes_of_order;

 private:
  static TensorFactors by_halves(const std::array<Matrix, 2> &halves, int child) {
    return {&halves[child & 1], &halves[child >> 1 & 1], &halves[child >> 2 & 1]};
  }
};

}  // namespace crkfr
