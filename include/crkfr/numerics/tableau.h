// Runge–Kutta tableaux, explicit and implicit–explicit.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace crkfr {

constexpr int max_stages = 4;

struct Tableau {
  using Rows = std::vector<std::vector<double>>;

  int n_stages() const { return static_cast<int>(a.size()); }
  bool is_imex() const { return !implicit_a.empty(); }
  const std::vector<double> &b() const { return a.back(); }
  double c(int stage) const;

  /// The factor C of the step size, which makes CFL = 1 about the stability limit.
  double step_factor(int degree) const;
  /// The share of that step which is left where a cell blends by α.
  template <class T>
  T blended_share(const T &blending) const {
    using std::max;
    // The subcells act after the implicit stages, so what they put out of equilibrium lasts into the next step. imex2's
    // step is short enough for that already.
    return (1. - 0.5 * blending) * (is_imex() && order > 2 ? max(T(1. - 0.8 * blending), T(0.6)) : T(1.));
  }

  std::string name;
  int order;
  /// Row i − 1 forms stage i from the rates of stages 0 to i − 1. The last row is b.
  Rows a;
  /// Row i − 1 adds the stiff sources of stages 1 to i.
  Rows implicit_a;
};

const std::vector<Tableau> &tableaux();

/// The one-stage tableau, whose time averages are the state's own values.
const Tableau &forward_euler();

}  // namespace crkfr
