// The M = 2N even subcells per direction of a captured cell, and the operators between them and the nodes.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/lane_map.h"

namespace crkfr {

/// A matrix between the nodes of a face and its subfaces, by node, with the subfaces across the lanes.
class FaceMatrix {
 public:
  FaceMatrix() = default;
  /// `line` has a row for each subface of a line.
  FaceMatrix(const Matrix &line, int face_dim);

  /// From lane `l` of nodal values.
  void to_subfaces(ConstNodes nodal, int l, Nodes values) const;
  /// The transpose, into that lane.
  void to_nodes(ConstNodes values, double factor, Nodes nodal, int l) const;

 private:
  NodeArray entries;
};

struct SubcellGrid {
  /// It lasts as long as the program.
  static const SubcellGrid &of(const Element &element);
  explicit SubcellGrid(const Element &element);

  int index_along(int subcell, int d) const { return subcell / power(m, d) % m; }
  /// The subcell that lies `depth` layers inside a subface.
  int subcell_at(int face, int subface, int depth) const;

  /// From values that follow each other subcell by subcell, or subface by subface, and back.
  static void to_chunks(const std::vector<double> &values, Nodes chunks);
  static std::vector<double> from_chunks(ConstNodes chunks, int count);

  /// Gives the lanes after the last subcell its values.
  void fill_spare_lanes(Nodes values) const;

  int dim, m, n_subcells, n_chunks, n_subfaces, n_face_chunks;

  /// P gives a polynomial's means over the subcells. Q is its inverse by least squares, and keeps the total.
  Matrix means, fit;
  /// These take each node to fill the stretch of its weight. So they keep the total too, and also all bounds.
  Matrix spread, pool;
  /// A polynomial's values at the subcells' centres, and at their lower and upper edges.
  Matrix at_centres;
  std::array<Matrix, 2> at_edges;
  FaceMatrix face_means, face_fit, face_spread, face_pool;

  /// By direction: the neighbours, and by chunk the subcells that have none.
  std::array<LaneShift, 3> next, previous;
  std::array<std::vector<Mask>, 3> is_first, is_last;
  /// By chunk, the lanes that hold a subcell of their own.
  std::vector<Mask> is_real;
  /// By face, those in its two outer layers.
  std::array<std::vector<Mask>, max_faces> is_near;
  LaneShift in_place;

  /// By face: from the subcells on it, and from the lower ones of the two outer layers. Then back to those on it.
  std::array<LaneMap, max_faces> from_outer, from_outer_pair, to_outer;
  /// By orientation, from the neighbour's order of subfaces.
  std::vector<LaneMap> from_neighbour;
  /// For each lane of each chunk.
  std::vector<int> nearest_nodes;
};

}  // namespace crkfr
