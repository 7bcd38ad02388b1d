// The inverse of a cell's own block. Applying it waits for memory, so it has no more bits than its condition needs
// (Anzt, Dongarra, Flegar, Higham and Quintana-Ortí, 2019).
#pragma once

#include "eigen.h"

#include <cstdint>
#include <vector>

namespace crkfr {

class InverseBlock {
 public:
  /// Returns whether the block has one.
  bool invert(const Eigen::MatrixXd &block);
  void expand(Eigen::MatrixXd &inverse) const;
  /// Overwrites x. The image needs room for `padded(size)` numbers.
  void apply(float *x, float *image) const;

  static constexpr int rows_per_strip = 16;
  static int padded(int size) { return (size + rows_per_strip - 1) / rows_per_strip * rows_per_strip; }

 private:
  /// One of the two has the entries: strip after strip, and within one column after column.
  std::vector<std::int16_t> rounded;
  std::vector<float> exact;
  /// What an entry of 1 stands for, by column.
  Eigen::VectorXf units;
};

}  // namespace crkfr
