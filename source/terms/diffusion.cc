// Viscosity, heat conduction and resistivity: the symmetric interior penalty method, with the lifting of
// Bassi and Rebay's second scheme, on time averages. It needs no second exchange, and stores no gradient.
#include "crkfr/terms/line_means.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class Diffusion final : public StageTerm {
 public:
  Diffusion(const Discretisation &space, std::vector<BoundaryPatch> &patches)
      : batches(space.batches), kernels(*space.kernels->diffusion()), line_means(space, patches) {}

  bool has_unblended_part() const override { return true; }
  void add(const Stage &stage, Prediction &result) override {
    kernels.keeps_stage_fluxes = line_means.concern(stage.batch);
    kernels.add_stage(batches.metric(stage.batch), stage.weight, stage.index == 0, stage.rate, result.unblended,
                      result.traces);
    line_means.add(stage, kernels);
  }
  void correct(int batch, const FacePairs &faces, const Simd &, Nodes rate) override {
    kernels.add_face_terms(faces, batches.metric(batch), rate);
  }

 private:
  const Batches &batches;
  DiffusionKernels &kernels;
  BoundaryLineMeans line_means;
};

void join_diffusion(Terms &terms) {
  if (terms.space.kernels->diffusion()) terms.add(std::make_unique<Diffusion>(terms.space, terms.patches));
}

const TermRegistration<PlainTerm<join_diffusion>> registration("diffusion", 10);

}  // namespace
}  // namespace crkfr
