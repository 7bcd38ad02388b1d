// The times of frames, checkpoints and the like. Two that differ by rounding, as 0.3 and 3 × 0.1 do, are the same.
#pragma once

#include <cmath>

namespace crkfr {

constexpr double rounding_of_times = 1e-14;

/// Neither time is negative.
inline bool has_reached(double time, double event) { return time * (1 + rounding_of_times) >= event; }

/// The least multiple of `interval` that is later than `time` by more than rounding.
inline double next_multiple(double interval, double time) {
  return (std::floor(time / interval * (1 + rounding_of_times)) + 1) * interval;
}

}  // namespace crkfr
