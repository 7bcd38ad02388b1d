#include "crkfr/numerics/tableau.h"

#include <cmath>
#include <numeric>

namespace crkfr {

double Tableau::c(int stage) const {
  return stage == 0 ? 0. : std::accumulate(a[stage - 1].begin(), a[stage - 1].end(), 0.);
}

/// From a Fourier analysis of the whole step, for IMEX tableaux also with a source that is infinitely stiff.
double Tableau::step_factor(int degree) const {
  if (is_imex() && order == 2 && degree <= 2) return degree == 1 ? 0.28 : 0.4;
  // At second order an undamped mode grows by (ωΔt)⁴/8 a step, at any Δt. This keeps that below 1e-6.
  if (is_imex() && order == 2 && degree >= 6) return 0.25;
  if (degree == 1 || order == 2) return 0.5;
  return degree >= 6 ? 0.75 : 1.;
}

const std::vector<Tableau> &tableaux() {
  const double k = 1 - 1 / std::sqrt(2.);
  static const std::vector<Tableau> all = {
      {"rk2", 2, {{0.5}, {0, 1}}, {}},
      {"rk3", 3, {{1. / 3}, {0, 2. / 3}, {0.25, 0, 0.75}}, {}},
      {"rk4", 4, {{0.5}, {0, 0.5}, {0, 0, 1}, {1. / 6, 1. / 3, 1. / 3, 1. / 6}}, {}},
      // Ascher, Ruuth and Spiteri (1997), schemes (2, 2, 2) and (4, 4, 3).
      {"imex2", 2, {{k}, {1 - 0.5 / k, 0.5 / k}}, {{k}, {1 - k, k}}},
      {"imex3",
       3,
       {{0.5}, {11. / 18, 1. / 18}, {5. / 6, -5. / 6, 0.5}, {0.25, 1.75, 0.75, -1.75}},
       {{0.5}, {1. / 6, 0.5}, {-0.5, 0.5, 0.5}, {1.5, -1.5, 0.5, 0.5}}}};
  return all;
}

const Tableau &forward_euler() {
  static const Tableau tableau = {"euler", 1, {{1}}, {}};
  return tableau;
}

}  // namespace crkfr
