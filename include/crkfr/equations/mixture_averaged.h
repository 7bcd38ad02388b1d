// The viscosity, conductivity and diffusivities of a mixture, from those of its species and their pairs (Kee, Coltrin
// and Glarborg, 2003).
#pragma once

#include "crkfr/numerics/simd.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

struct MixtureAveraged {
  /// A polynomial in ln T.
  using Fit = std::array<double, 5>;

  /// Each species' diffusivity is times the density, and is that against the gradient of its mole fraction.
  template <int n>
  struct Coefficients {
    Simd viscosity, conductivity;
    Vec<Simd, n> diffusivities;
  };

  /// `moles` are in proportion to the mole fractions.
  template <int n>
  __attribute__((noinline, flatten)) Coefficients<n> at(const Vec<Simd, n> &moles, Simd temperature) const {
    // Beyond the fits' range, the leading powers of T go on alone.
    const Simd logarithm = log(min(max(temperature, Simd(coldest)), Simd(hottest))), root = sqrt(temperature);
    Simd sum(0.);
    for (int k = 0; k < n; ++k) sum += moles[k];
    // A trace of each gives a pure gas a diffusivity too.
    const auto X =
        Vec<Simd, n>::from([per_sum = 1. / sum, &moles](int k) { return max(per_sum * moles[k], Simd(1e-20)); });
    return {root * viscosity(X, logarithm), root * conductivity(X, logarithm), diffusivities(X, logarithm, root)};
  }

  double coldest = 0, hottest = 0;
  /// In proportion to the molar masses: 1/R_k.
  std::vector<double> masses;
  /// By species: √(μ/√T), and κ/√T.
  std::vector<Fit> viscosity_roots, conductivities;
  /// For k < j, in that order: T^1.5/(p D_kj).
  std::vector<Fit> resistances;
  /// For each k and j, (W_j/W_k)^¼ and 1/√(8 + 8 W_k/W_j).
  std::vector<std::array<double, 2>> wilke_factors;

 private:
  static Simd value(const Fit &c, const Simd &x) { return c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * c[4]))); }

  /// Wilke's rule (1950).
  template <int n>
  Simd viscosity(const Vec<Simd, n> &X, const Simd &logarithm) const {
    const auto roots = Vec<Simd, n>::from([&](int k) { return value(viscosity_roots[k], logarithm); });
    const auto inverses = Vec<Simd, n>::from([&](int k) { return 1. / roots[k]; });
    Simd sum(0.);
    for (int k = 0; k < n; ++k) {
      Simd weight(0.);
      for (int j = 0; j < n; ++j) {
        const auto &[ratio, factor] = wilke_factors[k * n + j];
        const Simd term = 1. + (ratio * inverses[j]) * roots[k];
        weight += (factor * X[j]) * (term * term);
      }
      sum += X[k] * roots[k] * roots[k] / weight;
    }
    return sum;
  }

  /// The mean of the arithmetic and the harmonic one (Mathur, Tondon and Saxena, 1967).
  template <int n>
  Simd conductivity(const Vec<Simd, n> &X, const Simd &logarithm) const {
    Simd sum(0.), of_inverses(0.);
    for (int k = 0; k < n; ++k) {
      const Simd own = value(conductivities[k], logarithm);
      sum += X[k] * own;
      of_inverses += X[k] / own;
    }
    return 0.5 * (sum + 1. / of_inverses);
  }

  /// D_k = (1 − Y_k)/Σ_j X_j/D_kj (Hirschfelder and Curtiss, 1949).
  template <int n>
  Vec<Simd, n> diffusivities(const Vec<Simd, n> &X, const Simd &logarithm, const Simd &root) const {
    Vec<Simd, n> resistance = Vec<Simd, n>::zero(), others;
    const Fit *fit = resistances.data();
    for (int k = 0; k < n; ++k)
      for (int j = k + 1; j < n; ++j) {
        const Simd own = value(*fit++, logarithm);
        resistance[k] += X[j] * own;
        resistance[j] += X[k] * own;
      }
    // From both ends, since 1 − Y_k would be all rounding in a pure gas.
    Simd before(0.), after(0.);
    for (int k = 0; k < n; before += masses[k] * X[k], ++k) others[k] = before;
    for (int k = n - 1; k >= 0; after += masses[k] * X[k], --k) others[k] += after;
    return Vec<Simd, n>::from([&](int k) { return n > 1 ? root * others[k] / resistance[k] : Simd(0.); });
  }
};

}  // namespace crkfr
