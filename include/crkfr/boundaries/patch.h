// Faces of one boundary, one per lane: what a boundary condition can see of them.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

class BoundaryCondition;

class BoundaryPatch {
 public:
  BoundaryPatch(const Discretisation &discretisation, const BoundaryBatch &boundary_faces);

  /// The condition's formulas at the nodes, after its `convert`. They are valid until the next call.
  ConstNodes given(double time);
  /// Collects a solution at the nodes `depth` steps inside the faces. Depth 0 is on them.
  void gather(const BatchArray &u, int depth, Nodes values) const;
  /// Room for `width` numbers at each node, which all patches of the condition share.
  Nodes scratch(int width) const;
  Simd normal_length(int k) const { return sqrt(dot(*as_vectors<3>(normals[k]), *as_vectors<3>(normals[k]))); }
  /// The angle by which a lane's normals may be off, where the mesh only approximates a curve.
  double normal_error(int l) const;
  /// "the boundary 'left' near (0, 0.5)", for a message about one lane.
  std::string describe(int l) const;

  const Discretisation &space;
  const BoundaryBatch &faces;
  BoundaryCondition &condition;
  const int n_nodes;

  // Three numbers at each node. Fluxes in traces are along `normals`, which point outwards.
  NodeArray points, normals, unit_normals;
  /// The gradient of the reference coordinate across the face, whose length is 1/h.
  NodeArray gradients;
  /// How far the other end of each node's line through the cell is from the face.
  SimdArray depths;
  /// The weight of a flux in an integral over the faces. It is 0 in the lanes that repeat a face.
  SimdArray weights;
  /// Σ_p w_p Φ_p along each line, outwards, if the condition needs it.
  NodeArray mean_diffusive_fluxes;

 private:
  void store_geometry(int l);

  NodeArray given_values;
  std::optional<double> given_time;
  mutable std::array<std::optional<double>, lanes> normal_errors;
};

/// In the order of the face table's.
std::vector<BoundaryPatch> boundary_patches(const Discretisation &space);

}  // namespace crkfr
