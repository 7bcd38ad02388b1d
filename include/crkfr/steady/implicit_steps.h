// Solves (D − R′) x = b, where the diagonal D is the inverse of a step in time. All functions are collective.
#pragma once

#include "crkfr/steady/jacobian.h"

namespace crkfr {

class ImplicitSteps {
 public:
  explicit ImplicitSteps(Residual &given);

  /// Sets D for steps of so many of each cell's own times.
  void use_own_times(double count);
  /// The same for one step, in the system's units.
  void use_time(double dt);
  /// Factors cost as much as tens of iterations, so they serve until this is called. It makes them for the present
  /// state and D, and returns whether that has worked.
  bool renew();

  Krylov::Outcome solve(const Unknowns &right_side, double tolerance, Unknowns &x);

  Unknowns diagonal;

 private:
  Residual &residual;
  Jacobian jacobian;
  Krylov krylov;
};

}  // namespace crkfr
