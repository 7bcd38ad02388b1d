// The matrix D − R′, by differences. All functions are collective.
#pragma once

#include "crkfr/linear/factors.h"
#include "crkfr/steady/residual.h"

namespace crkfr {

class Jacobian {
 public:
  using Receiver = std::function<void(const BlockColumn &)>;

  explicit Jacobian(Residual &given);

  /// At the residual's state. Central differences cost twice as much, and have ten digits in place of seven.
  void assemble(const Unknowns &diagonal, bool is_central, const Receiver &receive);

  int n_sweeps() const { return n_colours * residual.per_cell; }

  const CellGraph graph;

 private:
  /// What one sweep shifts.
  struct Shift {
    int colour, unknown;
  };
  struct Difference {
    const BatchArray &ahead, &behind;
    double distance;
  };

  const BatchArray &shifted_rates(Shift shift, double step);
  void find_columns(int batch, const Difference &difference);
  void hand_over(int batch, Shift shift, const Unknowns &diagonal, const Receiver &receive);

  Residual &residual;
  const Discretisation &space;
  /// Of the own cells and the ghosts.
  std::vector<int> colours;
  int n_colours;
  std::array<BlockColumn, lanes> columns;
  SimdArray at_node;
};

}  // namespace crkfr
