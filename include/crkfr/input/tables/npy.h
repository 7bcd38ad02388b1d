// NumPy's .npy format: one array of real numbers.
#pragma once

#include <string>
#include <vector>

namespace crkfr {

struct Npy {
  std::vector<std::size_t> shape;
  /// The last index runs fastest.
  std::vector<double> values;
};

bool is_npy(const std::string &bytes);
/// Throws bad input, whose message does not name the file.
Npy parse_npy(const std::string &bytes);

}  // namespace crkfr
