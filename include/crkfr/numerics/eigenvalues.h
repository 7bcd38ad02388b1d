// The eigenvalues of a small square matrix, by LAPACK.
#pragma once

#include <complex>
#include <vector>

namespace crkfr {

/// Takes the finite entries, row by row. There are none if LAPACK does not converge.
std::vector<std::complex<double>> eigenvalues(const std::vector<double> &entries, int size);

}  // namespace crkfr
