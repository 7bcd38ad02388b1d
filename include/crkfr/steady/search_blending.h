// What a search does with the blending, which makes the equations far from linear. While shocks move, it lags behind
// the state. Once it has nearly settled, Newton's method solves for it too, and the result depends on the case alone.
// Where that fails, or at first order, whose blending jumps, it is held: it may only rise.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/solution.h"

namespace crkfr {

class SearchBlending {
 public:
  enum Mode { lagging, solved, held };
  struct Search {
    int n_iterations;
    double reach;
  };

  /// After an iteration, whose new state has been surveyed. Collective.
  void update(const Discretisation &space, const Search &search, const Solution &from, Solution &to);

  Mode mode = lagging;
};

}  // namespace crkfr
