// A block of the matrix. Flux differencing couples a node to few others, but with all of their variables.
#pragma once

#include "crkfr/linear/factors.h"

#include <cstdint>

namespace crkfr {

class SparseBlock {
 public:
  void add(const BlockColumn &column, CellShape shape);

  // The rest needs all columns to be there.
  double norm() const;
  void subtract_product(int per_node, const float *x, float *sums) const;

  /// Calls `action(row, column, value)`.
  template <class Action>
  void for_each_entry(int per_node, const Action &action) const {
    for (int node = 0, i = 0; node < static_cast<int>(ends.size()); ++node)
      for (; i < ends[node]; ++i)
        for (int v = 0; v < per_node; ++v) action(node * per_node + v, columns[i], values[i * per_node + v]);
  }

 private:
  void sort_by_node(CellShape shape);

  /// An entry has a column, and a value for each variable of a node. These are the entries' nodes until they are
  /// sorted.
  std::vector<std::uint16_t> nodes, columns;
  std::vector<float> values;
  /// By node, where its entries end.
  std::vector<int> ends;
};

}  // namespace crkfr
