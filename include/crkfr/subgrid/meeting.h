// The fluxes through the subfaces between two sides. Both cells find the same from the same two sides, so they need no
// second exchange.
#pragma once

#include "crkfr/subcells/slopes.h"
#include "crkfr/subgrid/sides.h"

namespace crkfr {

/// Where a polynomial finds the fluxes of a finished trace. The last two are empty without diffusion.
struct NodalFluxes {
  Nodes fluxes, half_jumps, diffusive_fluxes;
};

class Meeting {
 public:
  enum Who { own, other };

  explicit Meeting(const Discretisation &discretisation);

  /// `face` and `normals` are those of the own side.
  void hold(ConstNodes own_side, ConstNodes other_side, int face, const SubfaceNormals &normals, double dt,
            bool diffuses = true);

  /// These give one side's outcome, with its fluxes times a factor.
  void leave_for_subcells(Who who, double factor, Nodes result) const;
  /// `trace` is that side's.
  void leave_for_polynomial(Who who, double factor, ConstTrace trace, const NodalFluxes &nodal, int l);
  /// Of diffusion alone, as the own side sees it.
  void leave_diffusion(const NodalFluxes &nodal, int l) const;

 private:
  using Side = SideLayout::Parts<const Simd>;
  void find_edges(Who who, const Side &side, const Side &beyond, double dt);
  void diffuse(const std::array<Side, 2> &sides);
  void add_own_fluxes(Who who, double factor, ConstTrace trace, Nodes nodal, int l);
  ConstNodes flux_for(Who who) const { return fluxes[who != lower && space.physics.has_product ? 1 : 0]; }
  /// 1 for the side from which the kernels' normal points away, else −1.
  double sense(Who who) const { return who == lower ? 1 : -1; }

  const Discretisation &space;
  const SubgridKernels &kernels;
  const SubcellGrid &grid;
  SideLayout layout;
  SlopeLimiter limiter;

  const SubfaceNormals *subfaces = nullptr;
  int direction = 0;
  Who lower = own;
  bool has_diffusion = false;
  std::array<NodeArray, 2> edges, corrections;
  /// As the lower and as the upper side sees it.
  std::array<NodeArray, 2> fluxes;
  NodeArray changes, states, nodal_normals, own_fluxes, half_jumps, diffusive_fluxes;
};

}  // namespace crkfr
