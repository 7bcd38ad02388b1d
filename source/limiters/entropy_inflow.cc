#include "crkfr/limiters/entropy_inflow.h"

namespace crkfr {

Simd entropy_inflow_of_stage(const Discretisation &space, int batch, const Simd *stage) {
  Simd inflow(0.);
  for (int face = 0; face < space.element.n_faces; ++face) {
    const unsigned open = open_lanes(space.faces.face(batch, face));
    if (open == 0) continue;
    Simd outflow(0.);
    for (int k = 0; k < space.element.n_face_nodes; ++k)
      outflow += space.batches.surface_weight(batch, face, k) *
                 space.physics.entropy_flux(stage + space.element.face_nodes[face][k] * space.n_variables,
                                            space.batches.outward_normal(batch, face, k).data());
    inflow -= select(mask_of(open), outflow, Simd(0.));
  }
  return inflow;
}

Simd entropy_inflow_of_correction(const Discretisation &space, int batch, int face, const Simd *trace,
                                  const Simd *flux) {
  Simd outflow(0.);
  for (int k = 0; k < space.element.n_face_nodes; ++k) {
    const Simd *average = trace + space.layout.average(k);
    outflow += space.batches.surface_weight(batch, face, k) *
               (space.physics.entropy_change(average, flux + k * space.n_variables) -
                space.physics.entropy_change(average, trace + space.layout.flux(k)));
  }
  return select(mask_of(open_lanes(space.faces.face(batch, face))), -outflow, Simd(0.));
}

Simd entropy_inflow_of_source(const Discretisation &space, int batch, const Simd *stage, const Simd *source) {
  Simd inflow(0.);
  for (int node = 0, first = 0; node < space.element.n_nodes; ++node, first += space.n_variables)
    inflow += space.batches.volume_weight(batch, node) * space.physics.entropy_change(stage + first, source + first);
  return inflow;
}

}  // namespace crkfr
