// Adds α times the subcell scheme to the cells that blend. Few cells of a batch do, so it gathers them into batches of
// their own. A batch is finished only when its last such cell has had its turn.
#pragma once

#include "crkfr/discretisation/discretisation.h"

#include <functional>

namespace crkfr {

class Subcells {
 public:
  /// What a list of tasks works on.
  struct Job {
    const BatchArray &u;
    BatchArray &rates;
    double dt;
    /// Whether all cells take the first-order scheme.
    bool is_first_order;
    /// Gets each batch as soon as its rate is complete.
    const std::function<void(int batch)> &finish;
  };

  explicit Subcells(const Discretisation &discretisation);

  /// Takes a batch whose rate lacks nothing else.
  void add(int batch, const Simd &blending, const Mask &troubled, const Job &job);
  /// Finishes the batches that are still waiting.
  void flush(const Job &job);

 private:
  /// Sets `rate`. With an equilibrium, that is less what the scheme gives for `equilibrium`.
  void evaluate(ConstNodes u, ConstNodes equilibrium, ConstNodes metric, const Mask &troubled, const Job &job);

  struct Cell {
    Batches::Place place;
    Real blending;
    bool is_troubled, is_last_of_batch;
  };

  const Discretisation &space;
  std::vector<Cell> waiting;
  NodeArray states, equilibria, metrics, rate, equilibrium_rate;
};

}  // namespace crkfr
