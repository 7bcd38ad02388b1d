#include "crkfr/steady/local_reaches.h"

#include <numeric>

namespace crkfr {
namespace {

/// A cell spoils an iteration if it alone leaves this share of the residual.
constexpr double spoiling_share = 0.3;
/// While the whole flow still changes, a common reach serves better.
constexpr double fallen_share = 0.02;
constexpr int least_stalled = 5;
constexpr double cut = 10, recovery = 2;

}  // namespace

bool LocalReaches::adapt(const Unknowns &left, double size_before, double reach) {
  largest = std::max(largest, size_before);
  n_stalled = size_before < 0.5 * least ? 0 : n_stalled + 1;
  if (n_stalled == 0) least = size_before;
  is_active = is_active || (n_stalled >= least_stalled && size_before < fallen_share * largest);
  if (!is_active) return false;
  double of_others = 0;
  for (int cell = 0; cell < static_cast<int>(limits.size()); ++cell) {
    const auto first = left.begin() + static_cast<std::ptrdiff_t>(cell) * per_cell;
    const double size = std::sqrt(std::inner_product(first, first + per_cell, first, 0.)) / size_before;
    const bool spoils = !(size < spoiling_share);
    limits[cell] = spoils ? std::max(of(cell, reach) / cut, 1.) : recovery * limits[cell];
    of_others += spoils ? 0 : size * size;
  }
  return mpi::sum(of_others) < 1;
}

}  // namespace crkfr
