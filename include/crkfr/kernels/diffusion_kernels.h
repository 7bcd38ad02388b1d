// The pointwise parts of viscosity, heat conduction and resistivity. w is the variables whose gradient
// drives the flux φ.
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/kernels/kernels.h"

namespace crkfr {

/// Values of the diffused variables at a batch's nodes, for each reference direction.
using ByReferenceDirection = std::array<Nodes, 3>;

class DiffusionKernels {
 public:
  virtual ~DiffusionKernels() = default;

  /// w of the current stage.
  virtual void stage_variables(Nodes w) = 0;
  /// Turns the derivatives of that w into φ, in place, and adds weight · φ to the traces' Φ. On curved cells
  /// they are by the reference coordinates, and φ is along Ja^d.
  virtual void stage_fluxes(ConstNodes metric, const ByReferenceDirection &values, double weight,
                            const Traces &traces) = 0;
  /// Adds ν (Φ* − Φ)/(w_0 h) to the rate, and Λ to `lifted`.
  virtual void add_face_terms(const FacePairs &faces, ConstNodes metric, Nodes rate,
                              const ByReferenceDirection &lifted) = 0;
  /// The largest diffusivity times Σ_d 1/h_d² in each cell.
  virtual Simd fastest_rate(ConstNodes u, ConstNodes metric) = 0;

  // For faces whose normals lie in any direction.
  virtual void variables(ConstNodes u, Nodes w) = 0;
  /// Adds factor · lift · φ(u, δ ⊗ n) · n to the fluxes. With β for the factor, that turns Φ into Ψ.
  virtual void add_penalty(ConstNodes u, ConstNodes half_jumps, ConstNodes lifts, ConstNodes normals, double factor,
                           Nodes fluxes) = 0;

  /// β, the factor of the penalty on a jump, and the stiffness from which `Penalty` has it. Each step sets them.
  double penalty = 0, stiffness = 0;
};

}  // namespace crkfr
