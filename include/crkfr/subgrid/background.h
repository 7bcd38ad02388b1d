// The state of rest from which the subcells' slopes are the departure: the problem's equilibrium, or else under gravity
// each subcell's own hydrostatic pressure (Käppeli and Mishra, 2016). About an axis, a vector's radial and azimuthal
// components grow with the radius too. Even slopes would miss that by a fifth beside the axis, and drive a jet along
// it.
#pragma once

#include "crkfr/subcells/projection.h"
#include "crkfr/subgrid/volumes.h"
#include "crkfr/terms/gravity.h"

namespace crkfr {

/// What stays the same while a cell is captured. Each part is empty unless the run needs it.
struct SubcellSetting {
  NodeArray centres;
  /// By direction, g·x from a centre to its lower and to its upper edge.
  NodeArray drops = {};
  /// Likewise, by how much the radius there exceeds that of the centroid, as a share of it.
  NodeArray stretches = {};
  CapturedCell equilibrium = {};
  decltype(Profile::background) of_equilibrium = {};
  /// Of its w across each face, where it has any.
  std::array<NodeArray, max_faces> jumps = {};
  /// Its q.
  NodeArray indicator = {};
};

class Background {
 public:
  Background(const Discretisation &discretisation, bool needs_centres);

  /// Gives a cell its setting, unless it has one.
  void furnish(CapturedCell &cell);
  /// Sets the profile's w and its background. `setting` is its cell's, also if the profile is of the equilibrium.
  void load(Profile &profile, const SubcellSetting &setting);

 private:
  NodeArray find_drops(Batches::Place place) const;
  NodeArray find_stretches(Batches::Place place) const;
  NodeArray edge_points(Batches::Place place, int face) const;
  void find_equilibrium(const CapturedCell &cell, SubcellSetting &setting);
  bool may_jump(int v) const;
  Nodes steps_of(Profile &profile, int face) const;
  void load_hydrostatic(Profile &profile, ConstNodes drops);
  Simd carried_share(const Simd *slopes, const Simd &density, const Simd *drops) const;
  void load_radial(Profile &profile, ConstNodes stretches) const;

  const Discretisation &space;
  const SubcellGrid &grid;
  SubcellProjection projection;
  bool has_centres, has_axis;
  std::optional<Vec<Simd, 3>> gravity;
  std::vector<GasPlaces> gases;
  NodeArray pressure_slopes;
  std::shared_ptr<const SubcellSetting> bare = std::make_shared<SubcellSetting>();
};

}  // namespace crkfr
