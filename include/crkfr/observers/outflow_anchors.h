// What an outflow holds on to: the waves that come in, or at a duct's end the pressure.
#pragma once

#include "crkfr/adaptation/transfer.h"
#include "crkfr/boundaries/outflow.h"

namespace crkfr {

/// One boundary's patches on this rank.
struct OpenSide {
  /// Collective.
  OpenSide(const Discretisation &discretisation, std::vector<BoundaryPatch> &all_patches, int boundary);

  /// The share of the way to an anchor that draws a wave there `times` while it crosses the domain.
  Simd share(const BoundaryPatch &patch, int k, double times) const {
    return min((times / reach) * patch.depths[k], Simd(1.));
  }
  /// A patch's place in the face table.
  std::size_t number_of(const BoundaryPatch &patch) const { return &patch.faces - space.faces.boundaries.data(); }

  const Discretisation &space;
  std::vector<BoundaryPatch *> patches;
  /// The domain's volume over the boundary's area.
  double reach;
};

/// Remembers how the state has changed, and draws it back. The face flux takes from that only the waves that come in.
/// Two kinds of change are no drift, and are not remembered. One runs along the boundary, as in a plane wave that
/// passes by. The other is so large that the waves are no longer those of the old state, as behind a shock.
class HeldWaves final : public Anchor {
 public:
  /// `kept` are the `records` from an earlier mesh. Cells that have changed start afresh. Collective.
  HeldWaves(OpenSide given, const BatchArray &u, CellValues kept);

  /// Sees the solution after a step.
  void follow(const BatchArray &u, double dt);
  void pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const override;

  /// For each face that remembers anything: its cell, its number, and the offsets node by node.
  CellValues records() const;
  static int record_size(const Discretisation &space) { return 1 + space.element.n_face_nodes * space.n_variables; }

 private:
  /// In primitive variables.
  struct Past {
    NodeArray last_means, offsets;
    /// They outlive the mesh.
    std::vector<std::pair<CellKey, int>> faces;
  };

  /// Sets `means`, `ends`, `far_ends` and `speeds`.
  void look_at(const BoundaryPatch &patch, const BatchArray &u);
  void restore(const CellValues &kept, Past &past) const;
  void yield(const BoundaryPatch &patch, Nodes offsets);

  OpenSide side;
  const Physics &physics;
  /// By the number of the patch.
  std::map<std::size_t, Past> pasts;
  /// The variables that are remembered. Shares of a whole are not, as they must keep their bounds.
  std::vector<int> held;
  NodeArray means, ends, far_ends, speeds, old_speeds;
};

/// Draws the pressure to that of the initial condition.
class HeldPressure final : public Anchor {
 public:
  HeldPressure(OpenSide given, PointFunction &initial_state, double times_per_crossing);

  void pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const override;

  /// The places of the pressures among the primitive variables, or in shallow water that of the depth.
  static std::vector<int> pressures(const Variables &variables);

 private:
  OpenSide side;
  double times;
  std::vector<int> places;
  std::map<std::size_t, NodeArray> starts;
};

}  // namespace crkfr
