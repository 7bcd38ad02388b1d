// What an outflow holds on to: the waves that come in, the pressure at a duct's end, or the state at the start.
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

/// An anchor with an offset to each primitive variable at each node, which outlives the mesh.
class RememberingAnchor : public Anchor {
 public:
  /// Sees the solution after a step.
  virtual void follow(const BatchArray &u, double dt) = 0;

  /// For each face that remembers anything: its cell, its number, and the offsets node by node.
  CellValues records() const;
  static int record_size(const Discretisation &space) { return 1 + space.element.n_face_nodes * space.n_variables; }

 protected:
  /// `kept` are the `records` from an earlier mesh. Cells that have changed start afresh. Collective.
  RememberingAnchor(OpenSide given, CellValues kept);

  Nodes offsets_at(const BoundaryPatch &patch) { return pasts.at(side.number_of(patch)).offsets; }
  ConstNodes offsets_at(const BoundaryPatch &patch) const { return pasts.at(side.number_of(patch)).offsets; }

  OpenSide side;
  const Physics &physics;

 private:
  struct Past {
    NodeArray offsets;
    std::vector<std::pair<CellKey, int>> faces;
  };

  void restore(const CellValues &kept, Past &past) const;

  /// By the number of the patch.
  std::map<std::size_t, Past> pasts;
};

/// Remembers how the state has changed, and draws it back. The face flux takes from that only the waves that come in.
/// Two kinds of change are no drift, and are not remembered. One runs along the boundary, as in a plane wave that
/// passes by. The other is so large that the waves are no longer those of the old state, as behind a shock.
class HeldWaves : public RememberingAnchor {
 public:
  HeldWaves(OpenSide given, const BatchArray &u, CellValues kept);

  void follow(const BatchArray &u, double dt) override;
  void pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const override;

 private:
  /// Sets `means`, `ends`, `far_ends` and `speeds`.
  void look_at(const BoundaryPatch &patch, const BatchArray &u);
  void yield(const BoundaryPatch &patch, Nodes offsets);

  std::map<std::size_t, NodeArray> last_means;
  /// The variables that are remembered. Shares of a whole are not, as they must keep their bounds.
  std::vector<int> held;
  NodeArray means, ends, far_ends, speeds, old_speeds;
};

/// For water over a bottom. ū shows the level further inside, which holds a sea, but would dam a river. So where the
/// start is dry or its surface falls with the bed, the outside has ū's depth on the face's own bottom.
class HeldShore final : public HeldWaves {
 public:
  /// The start is the solution if there are no formulas.
  HeldShore(const OpenSide &given, const BatchArray &u, CellValues kept, PointFunction *initial_state);

  void pull(const BoundaryPatch &patch, ConstNodes line_means, Nodes changes) const override;

 private:
  /// By patch and node: how far it counts as a river, and the face's bottom less ū's.
  std::map<std::size_t, NodeArray> rivers;
};

/// Shows the initial condition's values of some variables.
class HeldStart final : public Anchor {
 public:
  HeldStart(OpenSide given, PointFunction &initial_state, std::vector<int> variables);

  void pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const override;
  ConstNodes at(const BoundaryPatch &patch) const { return starts.at(side.number_of(patch)); }

  const std::vector<int> places;

 private:
  OpenSide side;
  std::map<std::size_t, NodeArray> starts;
};

/// Draws the pressure slowly to that of the initial condition. Where it falls along the flow, ū has more than the face,
/// and a mere pull would settle too high by about the whole duct's loss. So an offset adds up what is left.
class HeldPressure final : public RememberingAnchor {
 public:
  HeldPressure(const OpenSide &given, PointFunction &initial_state, CellValues kept);

  void follow(const BatchArray &u, double dt) override;
  void pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const override;

 private:
  HeldStart start;
  NodeArray states, primitives;
};

/// Their places among the primitive variables, or in shallow water that of the depth.
std::vector<int> pressures_of(const Variables &variables);

}  // namespace crkfr
