// The factors of a matrix that has a block for each cell and for each of its neighbours.
#pragma once

#include "crkfr/linear/krylov.h"
#include "crkfr/numerics/matrix.h"

namespace crkfr {

struct CellGraph {
  int n_own() const { return static_cast<int>(neighbours.size()); }

  /// Of each own cell: itself, and then each neighbour once. Other ranks' cells count on from the own ones.
  std::vector<std::vector<int>> neighbours;
  /// Over all ranks, whose cells follow each other.
  std::vector<int> numbers;
};

/// A cell's unknowns lie node after node.
struct CellShape {
  int size() const { return n_nodes * per_node; }

  int n_nodes, per_node;
};

/// One column of a block, at the nodes where it is not 0.
struct BlockColumn {
  /// The rows' cell, and the place of the column's among its neighbours.
  int cell, neighbour;
  int index;
  std::vector<int> nodes;
  std::vector<double> values;
};

class Factors {
 public:
  virtual ~Factors() = default;

  /// Forgets the matrix and its factors.
  virtual void clear() = 0;
  /// The columns of one block come in order.
  virtual void add(const BlockColumn &column) = 0;
  /// Returns whether that has worked on this rank. It is collective, and so is `solve`.
  virtual bool factorise() = 0;
  virtual void solve(const double *right_side, double *x) = 0;
};

/// By MUMPS. If it `refines`, a solution is as good as rounding allows.
std::unique_ptr<Factors> complete_factors(const CellGraph &graph, CellShape shape, bool refines);

/// Those that change only each cell's own block, and leave other ranks out.
std::unique_ptr<Factors> incomplete_factors(const CellGraph &graph, CellShape shape);

/// The polynomials of a lower degree.
struct CoarseSpace {
  /// By node and coarse node, the values of its basis.
  Matrix basis;
  /// By own cell and node, the weight in an integral.
  const std::vector<float> &weights;
};

/// Galerkin's approximation in that space. The `inner` factors have its shape.
std::unique_ptr<Factors> coarse_factors(const CellGraph &graph, CellShape shape, const CoarseSpace &space,
                                        std::unique_ptr<Factors> inner);

}  // namespace crkfr
