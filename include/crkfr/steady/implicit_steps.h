// Solves (D − R′) x = b, where the diagonal D is the inverse of a step in time. All functions are collective.
#pragma once

#include "crkfr/steady/residual.h"

namespace crkfr {

class ImplicitSteps {
 public:
  explicit ImplicitSteps(Residual &given);
  ~ImplicitSteps();

  /// Sets D for steps of so many of each cell's own times.
  void use_own_times(double count);
  /// The same for one step, in the system's units.
  void use_time(double dt);
  /// Factors cost as much as tens of iterations, so they serve until this is called. It makes them for the present
  /// state and D, and returns whether that has worked.
  bool renew();

  Krylov::Outcome solve(const Unknowns &right_side, double tolerance, Unknowns &x);

  const Krylov::Factors factors;
  Unknowns diagonal;
  /// The diffusion of air over a metre is in the eighth digit of R′, which a difference along a change does not have.
  /// With this, `solve` takes the matrix of the last `renew`, which is made by central differences.
  bool is_precise = false;

 private:
  class Jacobian;

  Residual &residual;
  std::unique_ptr<Jacobian> jacobian;
  Krylov krylov;
};

}  // namespace crkfr
