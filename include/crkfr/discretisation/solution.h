// The solution at one time, with what the next step needs to know of it.
#pragma once

#include "crkfr/discretisation/captured_cells.h"
#include "crkfr/support/mpi.h"

namespace crkfr {

/// A number's place in a step's one reduction. Whoever needs a number gets a place from the `Surveyor`.
struct Reading {
  int index = -1;
  bool is_sum = false;
};

/// The result of that reduction.
struct Survey {
  /// It is 0 for a reading that nobody has asked for.
  double operator[](const Reading &reading) const {
    return reading.index < 0 ? 0 : reading.is_sum ? readings.sums[reading.index] : readings.maxima[reading.index];
  }

  /// ω and ω_flow. A cell counts as often as its step is longer than the shortest.
  double frequency = 0, flow_frequency = 0;
  double blending = 0;  ///< α_top
  /// Over all ranks.
  double n_captured = 0;
  /// The most that one rank has to do, and what all have, in polynomials.
  double heaviest_load = 0, total_load = 0;
  bool admissible = true;
  mpi::MaximaAndSums readings;
};

struct Solution {
  BatchArray u;
  SimdArray blending;  ///< α̃, which is 1 in a captured cell
  Survey survey;
  CapturedCells captured = {};
};

}  // namespace crkfr
