// The fluxes through hanging faces, and through those between step levels.
#pragma once

#include "crkfr/discretisation/mortar_term.h"
#include "crkfr/limiters/capturing.h"
#include "crkfr/limiters/positivity.h"
#include "crkfr/sweep/trace_store.h"

namespace crkfr {

/// The coarse side's values are interpolated onto the fine faces. There the flux is computed once
/// from each side, since the product is one-sided, and the coarse side's is projected back. A side with the
/// longer step shows each half of it in turn, and gets the mean of the two fluxes.
class Mortars {
 public:
  /// It serves those of the table's mortars that have so many subfaces.
  Mortars(const Discretisation &discretisation, TraceStore &trace_store, const MortarTerms &mortar_terms,
          int subface_count);

  void compute(int number, bool in_second_half);

  /// Null without a subgrid.
  Capturing *capturing = nullptr;

 private:
  void compute_fluxes(int number, const Gather &coarse_side, const Gather *fine_sides, bool is_second_half);
  void average_with_earlier(Trace trace, ConstTrace before) const;
  void store_normals(int number, int l);
  void split_coarse_side(int number);
  void hand_out_columns(int subface, Trace for_coarse, Trace for_fine);
  /// `part` gives those numbers of a trace.
  template <class Part>
  void interpolate(const Part &part, bool is_state);
  void project(int subface, ConstNodes values, Nodes sum);
  ConstNodes normals_of(int number, int subface) const {
    return normals[places[number]].nodes(subface * n_nodes, n_nodes);
  }

  const Discretisation &space;
  TraceStore &traces;
  const MortarTerms &terms;
  int n_nodes, n_subfaces, face_dim;
  /// A curved cell's fluxes and speeds are per reference area, which differs between the sides.
  double area_ratio;
  /// The coarse side's outward normal at the nodes of each subface, and then at its own.
  BatchArray normals;
  std::vector<int> places;
  PositivityLimiter limiter;
  TensorProduct<Simd> tensor_product;
  SimdArray weights;
  NodeArray on_face, on_subfaces, coarse_flux;
  /// The coarse and a fine side as they come, the coarse one on each subface, and what the terms find on one.
  TraceArray sides, interpolated, finished;
  /// A mortar's results in the first half.
  TraceArray earlier;
};

}  // namespace crkfr
