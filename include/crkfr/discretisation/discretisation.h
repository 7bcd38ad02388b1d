// A problem on one mesh: what all parts of the scheme share. It is built anew when the mesh changes.
#pragma once

#include "crkfr/batches/face_table.h"
#include "crkfr/discretisation/captured_cells.h"
#include "crkfr/discretisation/kernel_set.h"

namespace crkfr {

/// Those that subcells/given_fields.h has found so far.
struct GivenMeans {
  int finest_level = 0;
  std::map<std::tuple<int, int, decltype(CellKey::position)>, std::vector<double>> by_cell;
};

/// What the kernels need of the survey before a step.
struct StepConstants {
  /// The speed that the step size leaves for the cleaning waves.
  double spare_speed = 0;
  /// See `Penalty`.
  double penalty = 0, stiffness = 0;
};

struct Discretisation {
  Discretisation(const Problem &given, const Mesh &cells, const Element &reference);

  /// Numbers per batch in a solution.
  int state_size() const { return element.n_nodes * n_variables; }
  /// Numbers in the subcells of a captured cell.
  int subcell_size() const { return power(subcells_per_direction(element.degree), element.dim) * n_variables; }
  BatchArray new_state() const { return {batches.size(), element.n_nodes, n_variables}; }
  /// Room for one batch of a solution.
  NodeArray new_batch() const { return {element.n_nodes, n_variables}; }

  /// Of states, rates or primitive variables, the columns that diffuse.
  template <class Number>
  NodeView<Number> diffused_part(NodeView<Number> values) const {
    return values.columns(physics.first_diffused, physics.n_diffused);
  }
  /// The weight of each node of a batch in its cell's mean.
  void mean_weights(int batch, SimdArray &weights) const;

  /// A cell's points, with those on faces a few of the lanes' roundings inside.
  const std::vector<Coordinates> &lane_points(const CellKey &cell) const {
    return geometry.nudged_points(cell, rounding_of_lanes / DBL_EPSILON);
  }
  /// Whether a cell may be captured for its roughness.
  bool may_capture(Batches::Place place) const {
    return settings.max_blending > 0 && (blending_caps.empty() || lane(blending_caps[place.batch], place.lane) > 0);
  }
  void set_step_constants(const StepConstants &constants);

  const CellKey &key_of(Batches::Place place) const { return mesh.cell(batches.cell(place.batch, place.lane)); }

  const Problem &problem;
  const SchemeSettings &settings;
  const Physics &physics;
  const Mesh &mesh;
  const Element &element;
  const int n_variables;
  /// It caches, which does not count as a change.
  mutable Geometry geometry;
  /// So does this, by level.
  mutable std::map<int, std::shared_ptr<const SubcellGeometry>> subcells_of_box;
  const Batches batches;
  const FaceTable faces;
  /// The terms add their columns as they join.
  TraceLayout layout;
  const Kernels kernels;
  /// Differs from that of all earlier ones, so that what was found on them is known to be stale.
  const long serial;
  /// u_e at the nodes, if the problem has one. It is filled in before the first step.
  BatchArray equilibrium;
  /// On an adaptive mesh, u_e at the nodes of each cell's ancestor in the user's mesh.
  BatchArray equilibrium_of_ancestors;
  /// By batch and face, the neighbours' u_e where that jumps.
  std::map<std::pair<int, int>, NodeArray> equilibrium_beyond;
  /// The solver keeps them from mesh to mesh.
  std::shared_ptr<GivenMeans> given_means = std::make_shared<GivenMeans>();
  /// The most that each cell may blend, if that is a formula. It is filled in likewise.
  SimdArray blending_caps;
};

/// x, y and z of all nodes, with those on faces a few roundings inside their cell.
BatchArray node_points(const Discretisation &space);

/// A given field: what a function of the place alone gives at those points. Whoever makes it anew for each
/// discretisation has it follow adaptation and restarts.
BatchArray given_at_nodes(const Discretisation &space, PointFunction &function, double time = 0);

/// Of each variable, over all ranks.
std::vector<double> largest_magnitudes(const Discretisation &space, const BatchArray &u);

/// Calls `action(batch, lane, key)` for each lane of each batch, the padding included.
template <class Action>
void for_each_lane(const Discretisation &space, const Action &action) {
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int l = 0; l < lanes; ++l) action(batch, l, space.mesh.cell(space.batches.cell(batch, l)));
}

}  // namespace crkfr
