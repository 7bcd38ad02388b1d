// The entropy that open boundaries and the user's source bring into a batch, per unit of time.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The lanes whose face is an outflow or state boundary.
inline unsigned open_lanes(const BatchFace &face) { return face.outflow | face.state; }

inline bool is_open(const Discretisation &space, int batch) {
  const BatchFace *faces = &space.faces.face(batch, 0);
  return std::any_of(faces, faces + space.element.n_faces, open_lanes);
}

/// − ∮ of the entropy flux of a stage, which is what L(stage) brings.
Simd entropy_inflow_of_stage(const Discretisation &space, int batch, const Simd *stage);

/// − ∮ η′(U) · (flux − F) over one face, which is what its correction brings.
Simd entropy_inflow_of_correction(const Discretisation &space, int batch, int face, const Simd *trace,
                                  const Simd *flux);

/// ∫ η′(stage) · source
Simd entropy_inflow_of_source(const Discretisation &space, int batch, const Simd *stage, const Simd *source);

}  // namespace crkfr
