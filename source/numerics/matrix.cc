#include "crkfr/numerics/matrix.h"

namespace crkfr {

Matrix operator*(const Matrix &a, const Matrix &b) {
  Matrix product(a.rows, b.columns);
  apply_along(a, 1, b.columns, b.data(), &product(0, 0));
  return product;
}

Matrix transposed(const Matrix &matrix) {
  Matrix result(matrix.columns, matrix.rows);
  for (int i = 0; i < matrix.rows; ++i)
    for (int j = 0; j < matrix.columns; ++j) result(j, i) = matrix(i, j);
  return result;
}

}  // namespace crkfr
