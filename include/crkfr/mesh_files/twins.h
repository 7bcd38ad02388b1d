// Nodes that a file gives more than once.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace crkfr {

class Twins {
 public:
  explicit Twins(std::size_t n_nodes) : earlier(n_nodes) { std::iota(earlier.begin(), earlier.end(), 0); }

  void merge(int a, int b) {
    const int one = first(a), other = first(b);
    earlier[std::max(one, other)] = std::min(one, other);
  }

  /// The node that stands for all its twins. A missing one stays −1.
  int first(int node) {
    while (node >= 0 && earlier[node] != node) node = earlier[node] = earlier[earlier[node]];
    return node;
  }

  /// The first twins of some nodes, in ascending order.
  template <class Nodes>
  Nodes sorted(Nodes nodes) {
    for (int &node : nodes) node = first(node);
    std::sort(nodes.begin(), nodes.end());
    return nodes;
  }

 private:
  /// Leads from each node to an earlier twin, or to itself.
  std::vector<int> earlier;
};

}  // namespace crkfr
