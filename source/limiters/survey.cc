#include "crkfr/limiters/survey.h"

#include "crkfr/kernels/diffusion_kernels.h"

namespace crkfr {

namespace {

Survey over_all_ranks(Survey survey) {
  double inadmissible = !survey.admissible, diverged = !survey.converged, faulty = survey.faulty;
  mpi::reduce({&survey.frequency, &survey.flow_frequency, &survey.diffusion_frequency, &survey.stiffness,
               &survey.inflow_frequency, &survey.blending, &survey.stop_request, &inadmissible, &diverged, &faulty},
              {&survey.entropy, &survey.entropy_scale, &survey.entropy_inflow});
  survey.admissible = inadmissible == 0;
  survey.converged = diverged == 0;
  survey.faulty = faulty > 0;
  return survey;
}

}  // namespace

Surveyor::Surveyor(const Discretisation &discretisation, DefectLog &defect_log)
    : space(discretisation),
      defects(defect_log),
      indicator(space.element, space.settings.max_blending),
      limiter(space.physics),
      penalty(space),
      quantity(space.element.n_nodes, 1),
      weights(space.element.n_nodes) {
  begin_step();
  if (space.equilibrium.empty() || space.settings.max_blending == 0) return;
  per_equilibrium = BatchArray(space.batches.size(), space.element.n_nodes, 1);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.kernels->survey(space.equilibrium[batch], space.batches.metric(batch), {false, false}, quantity);
    for (int node = 0; node < space.element.n_nodes; ++node) *per_equilibrium[batch][node] = 1. / *quantity[node];
  }
}

void Surveyor::begin_step() {
  begin_stage();
  inflow = Simd(0.);
  admissible = converged = true;
  defects.clear();
}

void Surveyor::begin_stage() {
  frequency = flow_frequency = diffusion_frequency = stiffness = blending = entropy_scale = Simd(0.);
  entropy = 0;
}

Simd Surveyor::visit(int batch, Nodes u, bool limit) {
  const ConstNodes metric = space.batches.metric(batch);
  const bool positivity = limit && space.settings.positivity, guard = space.settings.entropy_guard;
  BatchSurvey found = space.kernels->survey(u, metric, {positivity, guard}, quantity);
  if (positivity && any(found.needs_scaling | !found.admissible)) {
    space.mean_weights(batch, weights);
    limiter.scale(u, weights);
    found = space.kernels->survey(u, metric, {false, guard}, quantity);
  }
  if (!all(found.admissible)) {
    admissible = false;
    defects.inspect(batch, u);
    return Simd(0.);
  }

  frequency = max(frequency, found.frequency);
  flow_frequency = max(flow_frequency, found.flow_frequency);
  if (DiffusionKernels *diffusion = space.kernels->diffusion()) {
    const Simd of_batch = space.element.inverse_weights[0] * diffusion->fastest_rate(u, metric);
    diffusion_frequency = max(diffusion_frequency, of_batch);
    stiffness = max(stiffness, of_batch / found.frequency);
  }
  if (guard) {
    entropy += sum_of_lanes(space.batches.presence(batch) * found.entropy);
    entropy_scale += space.batches.presence(batch) * found.entropy_scale;
  }
  if (!per_equilibrium.empty())
    for (int node = 0; node < space.element.n_nodes; ++node) *quantity[node] *= *per_equilibrium[batch][node];
  const Simd alpha = space.settings.max_blending > 0 ? indicator(quantity[0]) : Simd(0.);
  blending = max(blending, alpha);
  return alpha;
}

Survey Surveyor::reduce(double inflow_frequency, double stop_request) const {
  Survey survey;
  survey.frequency = largest(frequency);
  survey.flow_frequency = largest(flow_frequency);
  survey.diffusion_frequency = largest(diffusion_frequency);
  survey.stiffness = largest(stiffness);
  survey.inflow_frequency = inflow_frequency;
  survey.blending = largest(blending);
  survey.admissible = admissible;
  survey.converged = converged;
  survey.faulty = !space.problem.fault().empty();
  survey.stop_request = stop_request;
  survey.entropy = static_cast<double>(entropy);
  survey.entropy_scale = sum_of_lanes(entropy_scale);
  survey.entropy_inflow = sum_of_lanes(inflow);
  survey = over_all_ranks(survey);
  survey.penalty = penalty.factor(survey.stiffness);
  survey.diffusion_frequency *= survey.penalty;
  return survey;
}

}  // namespace crkfr
