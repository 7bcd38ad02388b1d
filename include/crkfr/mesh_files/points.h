// Measures for matching a file's points.
#pragma once

#include "crkfr/mesh_files/mesh_file.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

/// Points that are meant to be one may differ by this share of a face, however many digits they have.
constexpr double share_for_sloppiness = 1e-4;
/// However few they have, they must differ by less than this share of a cell, or a neighbour might be meant.
constexpr double share_for_neighbours = 0.25;

inline double distance(const Vec<double, 3> &a, const Vec<double, 3> &b) { return std::sqrt(dot(a - b, a - b)); }

/// Along a direction that no mesh line is likely to follow. Points differ in it by no more than their distance.
inline double height(const Vec<double, 3> &point) { return dot(point, Vec<double, 3>{{0.7313, 0.5179, 0.3967}}); }

/// Nodes below 0 do not count.
template <class Nodes>
Vec<double, 3> centre_of(const MeshFile &file, const Nodes &nodes) {
  Vec<double, 3> sum = Vec<double, 3>::zero();
  double count = 0;
  for (const int node : nodes)
    if (node >= 0) sum += Vec<double, 3>{file.nodes[node]}, ++count;
  return (1 / count) * sum;
}

/// Raises the file's `noise` to what the digits of its nodes, from this one on, call for.
void note_precision(MeshFile &file, std::size_t first_node = 0);

}  // namespace crkfr
