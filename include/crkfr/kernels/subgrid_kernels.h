// The pointwise parts of the finite volumes in a captured cell. Here the lanes hold the subcells, or the subfaces, of
// one cell, and a view's nodes are chunks of those. w is the variables whose slopes are taken.
#pragma once

#include "crkfr/numerics/lane_map.h"

namespace crkfr {

/// A box's cells need the direction alone, and curved ones the vectors alone.
struct Along {
  int direction;
  ConstNodes normals;
};

/// The states on one side of some subfaces.
struct Edges {
  /// w on the subface, and what stands in for it where it is not admissible.
  ConstNodes w, fallback;
  /// w at the subcell's centre, half a step on. Only a system with a product needs it.
  ConstNodes centre;
  /// How far the flux is Rusanov's.
  ConstNodes damping;
  /// See limiters/stocks.cc.
  ConstNodes stocks;
};

/// Across one direction of the subcells.
struct Crossing {
  ConstNodes unit_normals, per_widths;
};

struct SubcellSurvey {
  /// As ω and ω_flow, but of the subcells.
  Simd frequency, flow_frequency;
  bool admissible, is_within_bounds;
};

class SubgridKernels {
 public:
  using Interface = SubgridKernels;
  virtual ~SubgridKernels() = default;

  virtual void to_sloped(ConstNodes u, Nodes w) const = 0;
  virtual void from_sloped(ConstNodes w, Nodes u) const = 0;
  virtual void stocks(ConstNodes w, double share, Nodes values) const = 0;

  /// Adds to `moved` what w's `slopes` along unit normals change in the given time. The slopes are per subcell.
  virtual void drift(ConstNodes w, ConstNodes slopes, const Along &along, ConstNodes per_widths, double time,
                     Nodes moved) const = 0;
  /// The flux from `a` to `b`, whose values are read through the `shift`. With a product, that is how the centre of a
  /// sees it, and `for_b` is how that of b does.
  virtual void flux(const Edges &a, const Edges &b, const LaneShift &shift, const Along &along, Nodes fluxes,
                    Nodes for_b) const = 0;
  /// See `carried_flux`. This is for the nodes of a polynomial's face, and normals in any direction.
  virtual void carried(ConstNodes u, const Simd *stocks, ConstNodes normals, Nodes fluxes) const = 0;
  /// See `has_stepped`.
  virtual void end_step(ConstNodes start, ConstNodes slopes, double dt, Nodes u) const = 0;
  /// Adds the hoop sources of a body of revolution. `is_plane` adds what weighted normals would add to a flux too.
  virtual void add_hoop(ConstNodes w, ConstNodes per_radius, bool is_plane, Nodes rate) const = 0;

  /// Also leaves the indicator quantity q.
  virtual SubcellSurvey survey(ConstNodes u, const std::array<Crossing, 3> &crossings, Nodes indicator) const = 0;
};

}  // namespace crkfr
