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
  void interpolate(int first, int stride, bool is_state);
  void copy_nodes(const Simd *from, int from_stride, Simd *to, int to_stride) const;
  void scale_fluxes(double factor, Simd *trace) const;
  void project_to_coarse_side(Simd *result);

  const Discretisation &space;
  const TraceLayout &layout;
  TraceStore &traces;
  int n_subfaces, face_dim;
  /// A curved cell's fluxes and speeds are per reference area, which differs between the sides.
  double area_ratio;
  /// The coarse side's outward normal at the nodes of each subface.
  BatchArray normals;

  PositivityLimiter limiter;
  TensorProduct<Simd> tensor_product;
  SimdArray coarse, fine, weights, on_face, on_subfaces;
  BatchArray interpolated, coarse_fluxes;
};

}  // namespace crkfr
