// Named formulas in the primitive variables and their derivatives, as the analysis sees them.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/numerics/nodes.h"

#include <functional>

namespace crkfr {

/// Where each input of the formulas lies: the primitive variables, their derivatives along x, y and z, the speed of
/// sound, those that the system measures, and then the time averages.
struct QuantityInputs {
  int derivative(int d, int variable) const { return (1 + d) * n_variables + variable; }
  int sound_speed() const { return 4 * n_variables; }
  int measured(int index) const { return sound_speed() + 1 + index; }
  int average(int index) const { return measured(n_measured) + index; }
  int size() const { return average(n_averages); }

  int n_variables = 0, n_averages = 0, n_measured = 0;
};

struct Quantities {
  /// A scalar, or a vector of three components.
  struct Entry {
    std::string name;
    int first, n_components;
  };

  int size() const { return static_cast<int>(columns.size()); }

  std::vector<Entry> entries;
  /// The name of each value in a table, and its formula.
  std::vector<std::string> columns, formulas;
  /// Takes the points, the time and the inputs of some nodes.
  std::function<void(ConstNodes, double, ConstNodes, Nodes)> evaluate;
  bool uses_place = false;
  QuantityInputs inputs;
  std::vector<bool> uses_input;
};

}  // namespace crkfr
