#include "dense_block.h"

#include <array>

namespace crkfr {
namespace {

constexpr int strip = InverseBlock::rows_per_strip;
constexpr double largest_entry = INT16_MAX;
/// Of the inverse times the block, which should be the identity.
constexpr double largest_error = 0.1;

/// Calls `action(place in the strips, row, column)`.
template <class Action>
void for_each_stored(int size, const Action &action) {
  for (int first = 0; first < size; first += strip)
    for (int j = 0; j < size; ++j)
      for (int i = first; i < std::min(first + strip, size); ++i) action(first * size + j * strip + i - first, i, j);
}

/// Two columns at a time, so that the sums do not wait for each other.
template <class Entry>
void multiply_strips(const Entry *entries, int size, const float *x, float *image) {
  for (int first = 0; first < size; first += strip) {
    std::array<float, strip> even = {}, odd = {};
    const auto add = [&](std::array<float, strip> &sums, float factor) {
      for (int i = 0; i < strip; ++i) sums[i] += static_cast<float>(entries[i]) * factor;
      entries += strip;
    };
    for (int j = 0; j + 1 < size; j += 2) {
      add(even, x[j]);
      add(odd, x[j + 1]);
    }
    if (size % 2 == 1) add(even, x[size - 1]);
    for (int i = 0; i < strip; ++i) image[first + i] = even[i] + odd[i];
  }
}

}  // namespace

bool InverseBlock::invert(const Eigen::MatrixXd &block) {
  const Eigen::MatrixXd inverse = block.partialPivLu().inverse();
  if (!inverse.allFinite()) return false;
  const auto size = static_cast<int>(block.rows());
  const Eigen::VectorXd steps = inverse.cwiseAbs().colwise().maxCoeff().transpose() / largest_entry;
  // Rounding errors are even in a step, and independent.
  const double error = (steps.asDiagonal() * block).norm() / std::sqrt(12.);
  if (error < largest_error) {
    units = steps.cast<float>();
    rounded.resize(static_cast<std::size_t>(padded(size)) * size);
    for_each_stored(size, [&](int place, int i, int j) {
      rounded[place] = static_cast<std::int16_t>(std::lrint(inverse(i, j) / steps[j]));
    });
  } else {
    units.setOnes(size);
    exact.resize(static_cast<std::size_t>(padded(size)) * size);
    for_each_stored(size, [&](int place, int i, int j) { exact[place] = static_cast<float>(inverse(i, j)); });
  }
  return true;
}

void InverseBlock::expand(Eigen::MatrixXd &inverse) const {
  const auto size = static_cast<int>(units.size());
  inverse.resize(size, size);
  for_each_stored(size, [&](int place, int i, int j) {
    inverse(i, j) = exact.empty() ? static_cast<float>(rounded[place]) * units[j] : exact[place];
  });
}

void InverseBlock::apply(float *x, float *image) const {
  const auto size = static_cast<int>(units.size());
  if (!exact.empty()) return multiply_strips(exact.data(), size, x, image);
  Eigen::Map<Eigen::ArrayXf>(x, size) *= units.array();
  multiply_strips(rounded.data(), size, x, image);
}

}  // namespace crkfr
