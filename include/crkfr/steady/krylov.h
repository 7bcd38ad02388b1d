// Trilinos' GMRES for a linear map without a matrix, with the factors of a matrix that is near it as preconditioner.
// All functions are collective.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace crkfr {

/// A rank's part of a vector. The ranks' parts follow each other.
using Unknowns = std::vector<double>;

/// A rank's rows. Columns count over all ranks.
struct SparseRows {
  std::vector<std::vector<int>> columns;
  std::vector<std::vector<double>> values;
};

class Krylov {
 public:
  /// The factors of each cell's own block need less memory than complete ones, and many more iterations.
  enum class Factors { complete, by_cell };
  struct Shape {
    int n_own_cells, per_cell, per_node;
  };
  using Map = std::function<void(const double *x, double *image)>;
  struct Outcome {
    int iterations;
    /// The norm of the residual, over that of the right side.
    double reduction;
  };

  /// Of one solve with the factors of each cell's block. Each keeps a vector.
  static constexpr int most_iterations_by_cell = 200;

  Krylov(const Shape &shape, Factors kind);
  ~Krylov();

  /// Of diag(`diagonal`) − `rows`. Returns whether that has worked.
  bool factorise(const SparseRows &rows, const Unknowns &diagonal);
  /// An empty map stands for the matrix that was factorised. Before there are factors, it has no preconditioner.
  /// Throws `std::bad_alloc` if its vectors have no room.
  Outcome solve(const Map &map, const Unknowns &right_side, double tolerance, Unknowns &x);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};

/// Why this build cannot solve, if it cannot.
const char *obstacle_to_krylov();

}  // namespace crkfr
