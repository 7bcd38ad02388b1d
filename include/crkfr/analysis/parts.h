// The parts of an integral over the domain: polynomials, and subcells.
#pragma once

#include "crkfr/discretisation/captured_cells.h"
#include "crkfr/subcells/geometry.h"

namespace crkfr {

/// Calls `on_batch(batch, weights, lanes)` with the lanes that hold polynomials, and `on_subcells(cell, weights)`. The
/// weights are those of the nodes or the chunks in the integral.
template <class OnBatch, class OnSubcells>
void for_each_part(const Discretisation &space, const CapturedCells &captured, const OnBatch &on_batch,
                   const OnSubcells &on_subcells) {
  SimdArray weights(space.element.n_nodes);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Mask counts = (space.batches.presence(batch) > Simd(0.)) & !mask_of(captured.in(batch));
    for (int node = 0; node < space.element.n_nodes; ++node)
      weights[node] = select(counts, space.batches.volume_weight(batch, node), Simd(0.));
    on_batch(batch, weights.data(), counts);
  }
  captured.for_each([&](Batches::Place, const CapturedCell &cell) {
    NodeArray volumes = cell.geometry->shares;
    multiply(volumes, Simd(cell.geometry->volume));
    on_subcells(cell, volumes[0]);
  });
}

}  // namespace crkfr
