// Solves (D − R′) x = b, where the diagonal D is the inverse of a step in time. All functions are collective.
#pragma once

#include "crkfr/steady/local_reaches.h"
#include "crkfr/steady/preconditioner.h"

namespace crkfr {

class ImplicitSteps {
 public:
  using Kind = Preconditioner::Kind;

  explicit ImplicitSteps(Residual &given);

  /// Sets D for steps of so many of each cell's own times.
  void use_own_times(double count, const LocalReaches &limits);
  /// The same for one step, in the system's units.
  void use_time(double dt);
  /// Factors cost as much as tens of iterations, so they serve until this is called. It makes them for the present
  /// state and D, and returns whether that has worked.
  bool renew();
  /// Whether the iterations since then have cost more than new ones would have.
  bool are_stale() const { return wasted_iterations > price_of_factors(); }

  Krylov::Outcome solve(const Unknowns &right_side, double tolerance, Unknowns &x);

  /// Changes to stronger factors if the machine has the memory, and returns whether that is their kind now. A change
  /// needs `renew`.
  bool strengthen(Kind wanted);
  /// The diffusion of air over a metre is in the eighth digit of R′, which a difference along a change does not have.
  /// Precise factors solve with the matrix of the last `renew` instead.
  bool is_precise() const { return kind() == Kind::precise; }
  Kind kind() const { return preconditioner->kind; }
  void use(Kind wanted);

  Unknowns diagonal;

 private:
  int price_of_factors() const;

  /// The last solution.
  Unknowns latest;
  Residual &residual;
  Jacobian jacobian;
  std::optional<Preconditioner> preconditioner;
  Krylov krylov;
  /// Of the first solve with the present factors, and what the later ones have needed beyond that.
  int fresh_iterations = 0, wasted_iterations = 0;
};

}  // namespace crkfr
