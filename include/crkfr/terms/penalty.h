// β, the factor of the penalty on a jump.
//
// The diffusion operator has no growing mode if β is at least the number of faces whose lifts can add up
// at a corner: 2, or up to 3 in a skewed hexahedron. The usual 1.5 falls short of that, but allows a longer
// step, and Rusanov's damping makes up for it until diffusion outpaces the waves.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

class Penalty {
 public:
  /// Collective.
  explicit Penalty(const Discretisation &space);

  /// `stiffness` is the largest ν Σ_d 1/(w_0 h_d²) over ω, both of one cell.
  double factor(double stiffness) const;

  /// The least and the largest β.
  double usual, safe = 2;

 private:
  /// How much of β Rusanov's damping replaces at a stiffness of 1, with a margin.
  double damping;
};

}  // namespace crkfr
