// The values of users' quantities at the nodes, a batch at a time.
#pragma once

#include "crkfr/discretisation/captured_cells.h"
#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/quantities.h"

namespace crkfr {

/// A solution, with all that quantities may depend on.
struct Snapshot {
  const Discretisation &space;
  const BatchArray &u;
  const CapturedCells &captured;
  double time;
  /// The time averages at the nodes. It is empty if there are none, or if nothing asks for them.
  BatchArray means = {};
};

class QuantityValues {
 public:
  QuantityValues(const Quantities &wanted, const Snapshot &given);

  /// Both are valid until the next call of either. Only the inputs that the formulas use are filled in.
  ConstNodes inputs_of(int batch);
  ConstNodes values_of(int batch);
  /// The same for the subcells of a captured cell.
  ConstNodes inputs_of(const CapturedCell &cell);
  ConstNodes values_of(const CapturedCell &cell);
  /// Fills in the speed of sound and what the system measures, in inputs whose primitive variables are set.
  void add_of_state(Nodes values);

 private:
  void add_sound_speeds(Nodes values);
  void add_derivatives(int batch, int variable);
  void add_derivatives(const CapturedCell &cell, int variable);
  void load_points(int batch);

  const Quantities &quantities;
  const Snapshot &snapshot;
  const Discretisation &space;
  NodeArray inputs, results, points, state;
  NodeArray subcell_inputs, subcell_results;
};

/// The integrals over the domain of the first quantities, the minima of the next, and the maxima of the rest.
/// Collective.
std::vector<double> statistics(const Quantities &quantities, int n_integrals, int n_minima, const Snapshot &snapshot);

}  // namespace crkfr
