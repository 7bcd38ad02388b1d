// A problem on one mesh: what all parts of the scheme share. It is built anew when the mesh changes.
#pragma once

#include "crkfr/discretisation/problem.h"

namespace crkfr {

struct Discretisation {
  Discretisation(const Problem &given, const Mesh &cells, const Element &reference);

  /// Numbers per batch in a solution.
  int state_size() const { return element.n_nodes * n_variables; }
  BatchArray new_state() const { return {batches.size(), state_size()}; }

  /// The weight of each node of a batch in its cell's mean.
  void mean_weights(int batch, Simd *weights) const;

  const Problem &problem;
  const SchemeSettings &settings;
  Physics &physics;
  const Mesh &mesh;
  const Element &element;
  const int n_variables;
  /// It caches, which does not count as a change.
  mutable Geometry geometry;
  const Batches batches;
  const FaceTable faces;
  const TraceLayout layout;
  const std::unique_ptr<Kernels> kernels;
};

/// Calls `action(batch, lane, key)` for each lane of each batch, the padding included.
template <class Action>
void for_each_lane(const Discretisation &space, const Action &action) {
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int l = 0; l < lanes; ++l) action(batch, l, space.mesh.cell(space.batches.cell(batch, l)));
}

/// result = the combination, over `size` numbers. It may be one of its own arrays.
void combine(const Combination &combination, int size, Simd *result);

/// result = base + factor · addend
inline void add_scaled(const Simd *base, const Simd &factor, const Simd *addend, int size, Simd *result) {
  const Simd weight = factor;
  CRKFR_UNROLL_BY_4 for (int i = 0; i < size; ++i) result[i] = base[i] + weight * addend[i];
}

}  // namespace crkfr
