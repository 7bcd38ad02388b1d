// Diffusion in a captured cell: central differences of the subcells at the step's start.
#pragma once

#include "crkfr/subgrid/volumes.h"

namespace crkfr {

class SubcellDiffusion {
 public:
  explicit SubcellDiffusion(const Discretisation &discretisation);

  /// Sets the profile's `rate`. `eddy_viscosities` are the shadow's, at the nodes of its batch, or empty.
  void find(Profile &profile, ConstNodes eddy_viscosities);
  /// Of the profile that it has seen last.
  void show(const Profile &profile, int face, Nodes side);
  /// The largest diffusivity times Σ_d 1/h_d², where h is the cell's width.
  double fastest_rate(const CapturedCell &cell);

 private:
  void find_gradients(const SubcellGeometry &geometry);
  void add_fluxes(Profile &profile, int d);
  Simd along(const Simd *flux, const Simd *normal, int v) const;

  const Discretisation &space;
  DiffusionKernels &kernels;
  const SubcellGrid &grid;
  SideLayout layout;
  int n;
  NodeArray values, sites;
  /// By direction of the cell.
  std::array<NodeArray, 3> slopes;
  /// By direction of space: gradients, and then fluxes.
  NodeArray by_direction;
  NodeArray half_jumps, fluxes, next_states, next_scales, next_sites, face_fluxes, face_slopes;
};

}  // namespace crkfr
