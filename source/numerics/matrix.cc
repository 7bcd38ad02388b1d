#include "crkfr/numerics/matrix.h"

namespace crkfr {

Matrix operator*(const Matrix &a, const Matrix &b) {
  Matrix product(a.rows, b.columns);
  apply_along(a, 1, b.columns, b.data(), &product(0, 0));
  return product;
}

}  // namespace crkfr
