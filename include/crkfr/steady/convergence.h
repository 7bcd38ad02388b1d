// How far a search is from the steady state. A small residual proves nothing where diffusion is slow against sound, so
// this goes by Newton's correction. All functions are collective.
#pragma once

#include "crkfr/steady/residual.h"

namespace crkfr {

/// What an iteration has changed, in the variable that it has changed most against its variation.
struct Correction {
  double share = HUGE_VAL;
  int variable = 0;
  /// Whether it was taken whole, and the false step was too long to hold it back.
  bool is_newtons = false;
  /// Whether it merely undoes the last one, with a residual that is all rounding.
  bool is_rounding = false;
};

/// Of a change to the residual's state. It sets the share and the variable.
Correction measure_correction(const Residual &residual, const Unknowns &change);

/// Whether the rates at the residual's state are too small to hide a diffusion that takes so long. See `most_drift`.
bool hides_no_diffusion(const Residual &residual, double time);

}  // namespace crkfr
