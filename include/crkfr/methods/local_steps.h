// One step of the top level, with all steps of the shorter levels inside it.
#pragma once

#include "crkfr/sweep/sweep.h"

namespace crkfr {

struct Cycle {
  /// Collective.
  void run(Sweep &sweep, int top_level) const;

  /// The job of one step for all cells, over the whole cycle.
  SweepJob whole;
  /// Level 0 takes 2^depth steps. The levels from `depth` on take one.
  int depth;
  /// The short levels alternate between this and `whole.to`, so that the start of the cycle survives.
  Solution *spare;

 private:
  void run_step(Sweep &sweep, int level, int number) const;
};

}  // namespace crkfr
