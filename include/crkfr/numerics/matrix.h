// Small dense matrices, and their tensor products acting on the nodes of a cell or face.
#pragma once

#include <array>
#include <vector>

namespace crkfr {

class Matrix {
 public:
  Matrix() = default;
  Matrix(int n_rows, int n_columns) : rows(n_rows), columns(n_columns), entries(n_rows * n_columns, 0.) {}

  double &operator()(int i, int j) { return entries[i * columns + j]; }
  double operator()(int i, int j) const { return entries[i * columns + j]; }
  const double *data() const { return entries.data(); }

  int rows = 0, columns = 0;

 private:
  std::vector<double> entries;
};

Matrix operator*(const Matrix &a, const Matrix &b);
Matrix transposed(const Matrix &matrix);

constexpr int power(int base, int exponent) { return exponent <= 0 ? 1 : base * power(base, exponent - 1); }

/// out[outer][i][inner] = Σ_j matrix(i, j) in[outer][j][inner].
template <class T>
void apply_along(const Matrix &matrix, int n_outer, int n_inner, const T *in, T *out) {
  const int rows = matrix.rows, columns = matrix.columns;
  for (int outer = 0; outer < n_outer; ++outer, in += columns * n_inner)
    for (int i = 0; i < rows; ++i) {
      const double *row = matrix.data() + i * columns;
      for (int inner = 0; inner < n_inner; ++inner) {
        T sum = row[0] * in[inner];
        for (int j = 1; j < columns; ++j) sum += row[j] * in[j * n_inner + inner];
        *out++ = sum;
      }
    }
}

/// One matrix per direction. All have the same shape.
using TensorFactors = std::array<const Matrix *, 3>;

inline TensorFactors in_all_directions(const Matrix &matrix) { return {&matrix, &matrix, &matrix}; }

/// Applies tensor products of matrices to nodal data, whose first direction runs fastest and whose
/// nodes each hold `n_components` numbers. It keeps its scratch space between calls.
template <class T>
class TensorProduct {
 public:
  void apply(const TensorFactors &factors, int dim, int n_components, const T *in, T *out) {
    const int rows = factors[0]->rows, columns = factors[0]->columns;
    for (int d = 0; d < dim; ++d) {
      const int n_outer = power(columns, dim - 1 - d), n_inner = n_components * power(rows, d);
      T *result = d + 1 == dim ? out : room(d, n_outer * rows * n_inner);
      apply_along(*factors[d], n_outer, n_inner, in, result);
      in = result;
    }
  }

 private:
  T *room(int d, std::size_t size) {
    if (scratch[d].size() < size) scratch[d].resize(size);
    return scratch[d].data();
  }

  std::array<std::vector<T>, 2> scratch;
};

}  // namespace crkfr
