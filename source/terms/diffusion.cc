// Viscosity, heat conduction and resistivity: the symmetric interior penalty method, with the lifting of
// Bassi and Rebay's second scheme, on time averages. It needs no second exchange, and stores no gradient.
#include "crkfr/boundaries/condition.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class Diffusion final : public StageTerm {
 public:
  Diffusion(const Discretisation &discretisation, std::vector<BoundaryPatch> &patches)
      : space(discretisation), kernels(*space.kernels.diffusion), averaged_faces(space.batches.size()) {
    if (kernels.medium) points = node_points(space);
    for (BoundaryPatch &patch : patches)
      for (int l = 0; l < lanes && patch.condition.needs_mean_diffusive_flux(); ++l) {
        const Batches::Place place = space.batches.place(patch.faces.cells[l]);
        averaged_faces[place.batch].push_back({patch.faces.faces[l], place.lane, l, patch.mean_diffusive_fluxes});
      }
  }

  bool has_unblended_part() const override { return true; }

  void add(const Stage &stage, Prediction &result) override {
    visit(stage.batch);
    kernels.keeps_stage_fluxes = !averaged_faces[stage.batch].empty();
    kernels.add_stage(space.batches.metric(stage.batch), stage.weight, stage.index == 0, stage.rate, result.unblended,
                      result.traces);
    for (const Face &face : averaged_faces[stage.batch]) add_line_means(stage, face);
  }

  void correct(int batch, const FacePairs &faces, const Simd &, Nodes rate) override {
    kernels.add_face_terms(faces, space.batches.metric(batch), rate);
  }

  void measure(int batch, ConstNodes u, CellSpeeds &speeds) override {
    visit(batch);
    speeds.diffusion =
        max(speeds.diffusion, space.element.inverse_weights[0] * kernels.fastest_rate(u, space.batches.metric(batch)));
  }

 private:
  struct Face {
    int number, lane_in_batch, lane_in_patch;
    Nodes means;
  };

  void visit(int batch) {
    if (kernels.medium) kernels.places = points[batch];
  }

  /// Adds to a patch's `mean_diffusive_fluxes` the mean of a stage's Φ along the lines of nodes that end on it.
  void add_line_means(const Stage &stage, const Face &face) const {
    const Element &element = space.element;
    const int d = direction_of(face.number), step = power(element.n, d);
    const ConstNodes fluxes = kernels.stage_fluxes(d);
    for_each_entry(face.means, [&](int k, int v) {
      double mean = 0;
      for (int p = 0; p < element.n; ++p)
        mean += element.line.weights[p] * lane(fluxes[element.face_nodes[2 * d][k] + p * step][v], face.lane_in_batch);
      Real &average = lane(face.means[k][v], face.lane_in_patch);
      average = (stage.index == 0 ? 0 : average) + stage.weight * outward_sign(face.number) * mean;
    });
  }

  const Discretisation &space;
  DiffusionKernels &kernels;
  /// By batch, the faces whose condition asks for these means.
  std::vector<std::vector<Face>> averaged_faces;
  BatchArray points;
};

class DiffusionOnMortars final : public MortarTerm {
 public:
  explicit DiffusionOnMortars(const Discretisation &space)
      : kernels(*space.kernels.diffusion), own_variables(space.element.n_face_nodes, space.physics.n_diffused) {}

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
                        kernels.sites_in(coarse));
    kernels.add_penalty(fine.averages(), half_jumps, kernels.lifts(fine), normals, half_beta / area_ratio, flux,
                        kernels.sites_in(fine));
    kernels.ration(kernels.supply_in(coarse), kernels.supply_in(fine, 1 / area_ratio), normals, flux);
  }

 private:
  DiffusionKernels &kernels;
  NodeArray own_variables;
};

void join_diffusion(Terms &terms) {
  Discretisation &space = terms.space;
  DiffusionKernels *kernels = space.kernels.diffusion.get();
  if (!kernels) return;
  const int count = space.physics.n_diffused;
  kernels->columns = space.layout.declare(
      "diffusion", {count + 1 + kernels->site_width(), true, space.physics.first_diffused, count, 1});
  terms.add(std::make_unique<Diffusion>(space, terms.patches));
  terms.on_mortars.push_back(std::make_unique<DiffusionOnMortars>(space));
}

const TermRegistration<PlainTerm<join_diffusion>> registration("diffusion", TermOrder::transport);

}  // namespace
}  // namespace crkfr
