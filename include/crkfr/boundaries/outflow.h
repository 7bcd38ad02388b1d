// An open boundary about which nothing is given. It shows the mean ū of the line of nodes that ends on it. If it showed
// the node's own state, the cell's polynomial would feed its own incoming waves, and subsonic flow would be unstable.
//
// Every uniform state passes such a condition, so the least coupling could make the flow drift. ū is therefore drawn a
// little towards an anchor, which observers/outflows.cc chooses and keeps.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

/// What an outflow knows of the past, on one mesh.
class Anchor {
 public:
  virtual ~Anchor() = default;
  /// Gets the primitive variables of ū at a patch, and sets how far to move them.
  virtual void pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const = 0;
};

class Outflow : public BoundaryCondition {
 public:
  Outflow(Keys &, const Physics &system) : physics(system), primitives(1, physics.variables.size()) {}

  /// ū, U + ū − uⁿ and F + f(ū) − f(uⁿ).
  void show(const BoundaryFlow &flow, Trace outside) override;
  Beyond beyond() const override { return Beyond::more_of_the_same; }
  Simd blending(const Simd &of_cell) const override { return max(of_cell, shock); }
  void diffuse(const BoundaryFlow &flow, ConstTrace, Nodes, Nodes fluxes) override;
  bool needs_mean_diffusive_flux() const override { return true; }

  /// It holds for the discretisation with this serial number.
  const Anchor *anchor = nullptr;
  long serial = 0;

 private:
  void draw_to_anchor(const BoundaryPatch &patch, Nodes mean);
  void reduce_current(ConstNodes states, double share, Nodes fluxes) const;
  /// The outward speed of the slowest species over max(c, c_h). Above 1, no wave can enter.
  Simd leaving_mach_number(ConstNodes state, const Simd *normal);

  const Physics &physics;
  NodeArray primitives;
  /// How far the patch that was shown last counts as one through which a shock leaves.
  Simd shock = Simd(0.);
};

/// Sets ū, given the states on the faces. `far_ends` gets those at the other ends of the lines.
void average_lines(const BoundaryPatch &patch, const BatchArray &u, ConstNodes own, Nodes mean, Nodes far_ends);

}  // namespace crkfr
