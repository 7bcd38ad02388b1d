// The slopes of what a mixture or two phases consist of, which must not be limited one by one, and of a depth. Each may
// be 0.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

class CompositionSlopes {
 public:
  static std::optional<CompositionSlopes> of(const Physics &physics);

  /// Changes slopes that are limited already. See `SlopeLimiter`.
  void adjust(const Simd *centre, const Simd *before, const Simd *after, const Simd &reach, const Simd *unit_normal,
              double sense, Simd *slopes) const {
    if (!gas_constants.empty()) keep_temperature(before, after, reach, slopes);
    if (share < 0) return;
    Simd velocity(0.);
    for (int d = 0; d < dim; ++d) velocity += sense * centre[n_partials + d] * unit_normal[d];
    sharpen_interface(centre, before, after, velocity, slopes);
  }
  /// Scales them together, until both edges are within their bounds.
  void keep_in_bounds(const Simd *centre, const Mask &where, Simd *slopes) const;

 private:
  void keep_temperature(const Simd *before, const Simd *after, const Simd &reach, Simd *slopes) const;
  void sharpen_interface(const Simd *centre, const Simd *before, const Simd *after, const Simd &velocity,
                         Simd *slopes) const;

  std::vector<double> gas_constants;
  /// The place of φ, if there is one. The partial densities come first.
  int share = -1, n_partials = 0, dim = 0;
};

}  // namespace crkfr
