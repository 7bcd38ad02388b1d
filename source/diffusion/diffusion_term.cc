#include "crkfr/diffusion/diffusion_term.h"

namespace crkfr {

DiffusionTerm::DiffusionTerm(const Discretisation &discretisation, std::vector<BoundaryPatch> &patches)
    : space(discretisation),
      kernels(*space.kernels->diffusion()),
      strong(space.element, LineDerivative::strong),
      weak(space.element, LineDerivative::weak),
      line_means(space, patches),
      values(space.element.n_nodes, space.physics.n_diffused),
      storage(space.element.dim, space.element.n_nodes, space.physics.n_diffused) {
  for (int d = 0; d < space.element.dim; ++d) by_direction[d] = storage[d];
}

void DiffusionTerm::add(const Stage &stage, Prediction &result) {
  if (stage.index == 0) start_traces(stage.batch, result.traces);
  kernels.stage_variables(values);
  for (int d = 0; d < space.element.dim; ++d) strong.set(d, values, scale(stage.batch, d), by_direction[d]);
  kernels.stage_fluxes(space.batches.metric(stage.batch), by_direction, stage.weight, result.traces);
  line_means.add(stage, by_direction);

  DerivativeTargets targets;
  targets.total = space.diffused_part(stage.rate);
  if (!result.unblended.empty()) targets.weighted_total = space.diffused_part(result.unblended);
  targets.weight = stage.weight;
  add_divergence(strong, stage.batch, targets);
}

void DiffusionTerm::correct(int batch, const FacePairs &faces, Nodes rate) {
  std::fill_n(storage[0].data(), space.element.dim * storage.batch_size(), Simd(0.));
  kernels.add_face_terms(faces, space.batches.metric(batch), rate, by_direction);
  DerivativeTargets targets;
  targets.total = space.diffused_part(rate);
  add_divergence(weak, batch, targets);
}

void DiffusionTerm::start_traces(int batch, const Traces &traces) const {
  const ConstNodes metric = space.batches.metric(batch);
  const double per_weight = space.element.inverse_weights[0];
  for (int face = 0; face < space.element.n_faces; ++face) {
    const Nodes records = traces[face].diffusive_records(), lifts = traces[face].lifts();
    std::fill_n(records.data(), records.size(), Simd(0.));
    if (space.batches.curved)
      for (int k = 0; k < lifts.n_nodes(); ++k)
        *lifts[k] = per_weight * metric[space.element.face_nodes[face][k]][metric.width() - 1];
    else
      fill(lifts, per_weight * metric[0][direction_of(face)]);
  }
}

void DiffusionTerm::add_divergence(const LineDerivative &derivative, int batch, DerivativeTargets targets) {
  const ConstNodes metric = space.batches.metric(batch);
  if (space.batches.curved) targets.factors = metric.columns(metric.width() - 1, 1);
  const int last = space.element.dim - 1;
  derivative.set(0, by_direction[0], scale(batch, 0), values);
  for (int d = 1; d < last; ++d) derivative.add(d, by_direction[d], scale(batch, d), values);
  derivative.finish(last, by_direction[last], scale(batch, last), values, targets);
}

}  // namespace crkfr
