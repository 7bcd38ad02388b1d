#include "crkfr/numerics/eigenvalues.h"

#include <deal.II/lac/lapack_full_matrix.h>

namespace crkfr {

std::vector<std::complex<double>> eigenvalues(const std::vector<double> &entries, int size) {
  dealii::LAPACKFullMatrix<double> matrix(size, size);
  for (int i = 0; i < size; ++i)
    for (int j = 0; j < size; ++j) matrix(i, j) = entries[i * size + j];
  try {
    matrix.compute_eigenvalues();
  } catch (const dealii::ExceptionBase &) {
    return {};
  }
  std::vector<std::complex<double>> values(size);
  for (int i = 0; i < size; ++i) values[i] = matrix.eigenvalue(i);
  return values;
}

}  // namespace crkfr
