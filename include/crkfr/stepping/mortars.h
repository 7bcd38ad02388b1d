// The fluxes through hanging faces.
#pragma once

#include "crkfr/limiters/positivity.h"
#include "crkfr/stepping/trace_store.h"

namespace crkfr {

/// The coarse side's values are interpolated onto the fine faces. There the flux is computed once
/// from each side, since the product is one-sided, and the coarse side's is projected back.
class Mortars {
 public:
  Mortars(const Discretisation &discretisation, TraceStore &trace_store);

  void compute(int number);

 private:
  void store_normals(int number, int l);
  void interpolate_coarse_side(int number);
  void interpolate(Nodes (Trace::*part)() const, bool is_state);
  void scale_fluxes(double factor, Trace trace) const;
  void project(int subface, ConstNodes values, Nodes sum);
  void add_diffusion(int subface, ConstNodes along, Trace for_coarse, Trace for_fine);
  ConstNodes normals_of(int number, int subface) const { return normals[number].nodes(subface * n_nodes, n_nodes); }

  const Discretisation &space;
  TraceStore &traces;
  int n_nodes, n_subfaces, face_dim;
  /// A curved cell's fluxes and speeds are per reference area, which differs between the sides.
  double area_ratio;
  /// The coarse side's outward normal at the nodes of each subface.
  BatchArray normals;
  PositivityLimiter limiter;
  TensorProduct<Simd> tensor_product;
  SimdArray weights;
  NodeArray on_face, on_subfaces, coarse_flux, half_jumps, own_variables;
  /// The coarse and a fine side as they come, and the coarse one on each subface.
  TraceArray sides, interpolated;
};

}  // namespace crkfr
