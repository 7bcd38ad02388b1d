// Reactions are too stiff for the stages, so each node follows them by itself: for half a step before the flow's, and
// for half a step after it (Strang, 1968). A cell that holds a shock reacts only after the step, when it is known which
// of its subcells lie behind the shock.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/solution.h"

namespace crkfr {

class Splitting {
 public:
  explicit Splitting(const Discretisation &discretisation);

  /// Sets a batch of `halfway`. Each of these returns false if the reactions could not be followed.
  bool first_half(int batch, const Solution &from, double dt);
  /// `limit` makes the states sound if any of them may react, and returns whether they then are.
  bool second_half(int batch, double dt, const std::function<bool()> &limit, Solution &to);
  /// Each subcell reacts for its share of the time.
  bool in_subcells(double time, ConstNodes shares, CapturedCell &cell);

  /// What the flow's step starts from.
  BatchArray halfway;
  /// By batch, the work on each cell's reactions in its last step, in steps of a polynomial.
  SimdArray loads;

 private:
  Mask active_polynomials(int batch, const CapturedCells &captured, ConstNodes u, double time) const;
  bool follow(int batch, const Mask &active, double time, Nodes u);

  const Discretisation &space;
  Reactions &reactions;
  NodeArray times;
};

}  // namespace crkfr
