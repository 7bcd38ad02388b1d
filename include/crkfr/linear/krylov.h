// Trilinos' flexible GMRES, for a linear map without a matrix. All functions are collective.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace crkfr {

/// A rank's part of a vector. The ranks' parts follow each other.
using Unknowns = std::vector<double>;
using LinearMap = std::function<void(const double *x, double *image)>;

class Krylov {
 public:
  struct Goal {
    double tolerance;
    int most_iterations;
  };
  struct Outcome {
    int iterations;
    /// The norm of the residual, over that of the right side.
    double reduction;
  };

  /// Each iteration keeps two vectors, until it restarts.
  Krylov(int n_own_unknowns, int iterations_between_restarts);
  ~Krylov();

  Outcome solve(const LinearMap &map, const LinearMap &preconditioner, const Unknowns &right_side, Goal goal,
                Unknowns &x);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};

/// Why this build cannot solve, if it cannot.
const char *obstacle_to_krylov();

}  // namespace crkfr
