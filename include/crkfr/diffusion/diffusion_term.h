// Viscosity, heat conduction and resistivity: the symmetric interior penalty method, with the lifting of
// Bassi and Rebay's second scheme, on time averages. It needs no second exchange, and stores no gradient.
#pragma once

#include "crkfr/diffusion/line_means.h"
#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/numerics/line_derivative.h"

namespace crkfr {

class DiffusionTerm final : public StageTerm {
 public:
  DiffusionTerm(const Discretisation &discretisation, std::vector<BoundaryPatch> &patches);

  bool has_unblended_part() const override { return true; }
  /// Σ_d ∂_d φ_d from the cell's own nodes, and the average Φ in the traces.
  void add(const Stage &stage, Prediction &result) override;
  /// The corrections at the faces, and the weak divergence of Λ.
  void correct(int batch, const FacePairs &faces, Nodes rate) override;

 private:
  void start_traces(int batch, const Traces &traces) const;
  void add_divergence(const LineDerivative &derivative, int batch, DerivativeTargets targets);
  /// 1/h_d. A curved cell divides by J when all directions are summed.
  Simd scale(int batch, int d) const { return space.batches.curved ? Simd(1.) : space.batches.metric(batch)[0][d]; }

  const Discretisation &space;
  DiffusionKernels &kernels;
  LineDerivative strong, weak;
  LineMeans line_means;
  /// w, and later the divergence so far.
  NodeArray values;
  BatchArray storage;
  /// Derivatives, and then fluxes.
  ByReferenceDirection by_direction;
};

}  // namespace crkfr
