// Viscosity, heat conduction and resistivity: the symmetric interior penalty method, with the lifting of
// Bassi and Rebay's second scheme, on time averages. It needs no second exchange, and stores no gradient.
#include "crkfr/terms/line_means.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class Diffusion final : public StageTerm {
 public:
  Diffusion(const Discretisation &discretisation, std::vector<BoundaryPatch> &patches)
      : space(discretisation), kernels(*space.kernels.diffusion), line_means(space, patches) {}

  bool has_unblended_part() const override { return true; }

  void add(const Stage &stage, Prediction &result) override {
    kernels.keeps_stage_fluxes = line_means.concern(stage.batch);
    kernels.add_stage(space.batches.metric(stage.batch), stage.weight, stage.index == 0, stage.rate, result.unblended,
                      result.traces);
    line_means.add(stage, kernels);
  }

  void correct(int batch, const FacePairs &faces, const Simd &, Nodes rate) override {
    kernels.add_face_terms(faces, space.batches.metric(batch), rate);
  }

  void measure(int batch, ConstNodes u, CellSpeeds &speeds) override {
    speeds.diffusion = space.element.inverse_weights[0] * kernels.fastest_rate(u, space.batches.metric(batch));
  }

 private:
  const Discretisation &space;
  DiffusionKernels &kernels;
  BoundaryLineMeans line_means;
};

class DiffusionOnMortars final : public MortarTerm {
 public:
  explicit DiffusionOnMortars(const Discretisation &space)
      : kernels(*space.kernels.diffusion),
        lift_has_pole(space.batches.revolved),
        own_variables(space.element.n_face_nodes, space.physics.n_diffused) {}

  void before_splitting(Trace coarse, ConstNodes) override { invert_lifts(coarse); }
  void after_splitting(Trace part, ConstNodes) override { invert_lifts(part); }

  /// Φ* = (Ψ + Ψ′)/2. Each side has its own lift, and so its own width, on the fine face.
  void finish(const Subface &subface, Trace finished) override {
    const auto &[coarse, fine, normals, area_ratio] = subface;
    const Nodes half_jumps = finished.half_jumps(kernels.columns), flux = finished.fluxes(kernels.columns);
    kernels.variables(fine.averages(), half_jumps);
    kernels.variables(coarse.averages(), own_variables);
    accumulate(half_jumps, Simd(-1.), own_variables);
    multiply(half_jumps, Simd(0.5));

    const double half_beta = 0.5 * kernels.penalty;
    copy(coarse.fluxes(kernels.columns), flux);
    accumulate(flux, Simd(-area_ratio), fine.fluxes(kernels.columns));
    multiply(flux, Simd(0.5));
    kernels.add_penalty(coarse.averages(), half_jumps, kernels.lifts(coarse), normals, half_beta, flux,
                        kernels.eddy_viscosities_in(coarse));
    kernels.add_penalty(fine.averages(), half_jumps, kernels.lifts(fine), normals, half_beta / area_ratio, flux,
                        kernels.eddy_viscosities_in(fine));
    kernels.ration(coarse, fine, 1 / area_ratio, normals, flux);
  }

 private:
  /// Where the lift has a pole, on the axis, its inverse is the polynomial.
  void invert_lifts(Trace trace) const {
    const Nodes lifts = kernels.lifts(trace);
    for (int k = 0; k < lifts.n_nodes() && lift_has_pole; ++k) *lifts[k] = 1. / *lifts[k];
  }

  DiffusionKernels &kernels;
  bool lift_has_pole;
  NodeArray own_variables;
};

void join_diffusion(Terms &terms) {
  Discretisation &space = terms.space;
  DiffusionKernels *kernels = space.kernels.diffusion.get();
  if (!kernels) return;
  const int count = space.physics.n_diffused;
  kernels->columns = space.layout.declare(
      "diffusion", {count + (kernels->eddies ? 2 : 1), true, space.physics.first_diffused, count, 1});
  terms.add(std::make_unique<Diffusion>(space, terms.patches));
  terms.on_mortars.push_back(std::make_unique<DiffusionOnMortars>(space));
}

const TermRegistration<PlainTerm<join_diffusion>> registration("diffusion", TermOrder::transport);

}  // namespace
}  // namespace crkfr
