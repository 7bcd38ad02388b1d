// The mean flow of a turbulent boundary layer in wall units: y⁺ = y u_τ/ν, and u⁺ = u/u_τ.
#pragma once

#include "crkfr/numerics/simd.h"

namespace crkfr {

struct WallLaw {
  /// Where Reichardt's law (1951) has y⁺ u⁺ at the given Reynolds number, u y/ν.
  explicit WallLaw(const Simd &reynolds) {
    // Below this the profile is linear to rounding.
    const Simd wanted = max(reynolds, Simd(1e-9));
    y = max(sqrt(wanted), exp(0.875 * log(wanted / 8.3)));
    constexpr int newton_steps = 4;
    for (int i = 0; i < newton_steps; ++i) {
      const auto [speed, slope] = reichardt(y);
      y -= (y * speed - wanted) / (speed + y * slope);
    }
    u = wanted / y;
  }

  /// T⁺ by Kader's law (1981).
  Simd temperature(const Simd &prandtl) const {
    const Simd linear = prandtl * y, root = 3.85 * cbrt(prandtl) - 1.3;
    const Simd logarithmic = 2.12 * (log1p(y) + log(prandtl)) + root * root;
    const Simd blend = 0.01 * linear * linear * (linear * linear / (1. + 5. * prandtl * prandtl * linear));
    return linear * exp(-blend) + logarithmic * exp(-1. / max(blend, Simd(1e-3)));
  }

  Simd y, u;

 private:
  /// u⁺ and its derivative.
  static std::pair<Simd, Simd> reichardt(const Simd &y) {
    constexpr double kappa = 0.41, c = 7.8;
    const Simd outer = expm1((-1. / 11) * y), inner = exp((-1. / 3) * y);
    return {(1 / kappa) * log1p(kappa * y) - c * (outer + (1. / 11) * y * inner),
            1. / (1. + kappa * y) + (c / 11) * (1. + outer - (1. - (1. / 3) * y) * inner)};
  }
};

}  // namespace crkfr
