// The pointwise parts of viscosity, heat conduction and resistivity. w is the variables whose gradient
// drives the flux φ.
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/kernels/eddy_kernel.h"
#include "crkfr/kernels/kernels.h"

namespace crkfr {

class DiffusionKernels {
 public:
  virtual ~DiffusionKernels() = default;

  /// Adds Σ_d ∂_d φ_d of the current stage to `rate`, and weight times it to `average` unless that is
  /// empty. Adds weight · φ to the traces' Φ, which the first stage starts.
  virtual void add_stage(ConstNodes metric, double weight, bool is_first, Nodes rate, Nodes average,
                         const Traces &traces) = 0;
  /// That stage's φ_d, which on a curved cell is along Ja^d. It needs `keeps_stage_fluxes`.
  virtual ConstNodes stage_fluxes(int d) const = 0;
  /// Adds ν (Φ* − Φ)/(w_0 h) at the faces, and the weak divergence of Λ.
  virtual void add_face_terms(const FacePairs &faces, ConstNodes metric, Nodes rate) = 0;
  /// The largest diffusivity times Σ_d 1/h_d² in each cell.
  virtual Simd fastest_rate(ConstNodes u, ConstNodes metric) = 0;
  /// μ_t at each node, which is valid until the next call of any kernel. There must be `eddies`.
  virtual ConstNodes eddy_viscosities(ConstNodes u, ConstNodes metric) = 0;

  // For faces whose normals lie in any direction.
  virtual void variables(ConstNodes u, Nodes w) = 0;
  /// Adds factor · lift · φ(u, δ ⊗ n) · n to the fluxes. With β for the factor, that turns Φ into Ψ. Without μ_t, φ is
  /// the molecular flux.
  virtual void add_penalty(ConstNodes u, ConstNodes half_jumps, ConstNodes lifts, ConstNodes normals, double factor,
                           Nodes fluxes, ConstNodes eddy_viscosities = {}) = 0;
  /// Keeps Φ*, which is along `own`'s outward normals, within what both sides hold of each stock.
  virtual void ration(ConstTrace own, ConstTrace other, ConstNodes normals, Nodes fluxes) = 0;

  /// β, the factor of the penalty on a jump, and the stiffness from which `Penalty` has it. Each step sets them.
  double penalty = 0, stiffness = 0;
  bool keeps_stage_fluxes = true;
  /// The model of turbulence, or null. Its μ_t is that of the first stage, so that φ stays linear in the gradient.
  std::unique_ptr<EddyKernel> eddies;
  /// As in `Kernels`.
  SimdArray swirl_fluxes;
};

}  // namespace crkfr
