// What limits each cell's own step, as plain numbers for the choice of step levels.
#pragma once

#include "crkfr/sweep/sweep.h"

namespace crkfr {

struct CellPace {
  /// The step may be `cells_per_step` over this.
  double pace() const { return (speed * inverse_width + others) / (1 - blending / 2); }

  /// ω over κ, and κ = Σ_d 1/h_d.
  double speed, inverse_width;
  /// What diffusion and the sources add to ω.
  double others;
  /// α̃
  double blending;
  /// Whether a much faster state is about to come in through a boundary. `speed` is then that state's.
  bool has_inflow;
};

/// A jump in speed by this factor is taken for a front. It is no round number, which rounding would decide about.
constexpr double front_ratio = 1.47;

/// Of the own cells, for a solution that holds at `time`.
std::vector<CellPace> cell_paces(Sweep &sweep, Solution &solution, double time);

}  // namespace crkfr
