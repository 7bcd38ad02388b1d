// Measures for matching a file's points, and the record of those that are one.
#pragma once

#include "crkfr/mesh_files/mesh_file.h"
#include "crkfr/numerics/vec.h"

#include <numeric>

namespace crkfr {

using Vector = Vec<double, 3>;

/// Points that are meant to be one may differ by this share of a face, however many digits they have.
constexpr double share_for_sloppiness = 1e-4;
/// However few they have, they must differ by less than this share of a cell, or a neighbour might be meant.
constexpr double share_for_neighbours = 0.25;

inline double distance(const Vector &a, const Vector &b) { return std::sqrt(dot(a - b, a - b)); }

/// Along a direction that no mesh line is likely to follow. Points differ in it by no more than their distance.
inline double height(const Vector &point) { return dot(point, Vector{{0.7313, 0.5179, 0.3967}}); }

/// Nodes below 0 do not count.
template <class Nodes>
Vector centre_of(const MeshFile &file, const Nodes &nodes) {
  Vector sum = Vector::zero();
  double count = 0;
  for (const int node : nodes)
    if (node >= 0) sum += Vector{file.nodes[node]}, ++count;
  return (1 / count) * sum;
}

/// Raises the file's `noise` to what the digits of its nodes, from this one on, call for.
void note_precision(MeshFile &file, std::size_t first_node = 0);

/// Nodes that a file gives more than once.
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
