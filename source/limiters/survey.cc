#include "crkfr/limiters/survey.h"

#include "crkfr/kernels/diffusion_kernels.h"

namespace crkfr {

namespace {

/// Also takes the maxima of `paces`.
Survey over_all_ranks(Survey survey, std::array<double, 4> &paces) {
  double inadmissible = !survey.admissible, diverged = !survey.converged, faulty = survey.faulty;
  mpi::reduce({&survey.frequency, &survey.flow_frequency, &survey.diffusion_frequency, &survey.stiffness,
               &survey.inflow_frequency, &survey.blending, &survey.stop_request, &inadmissible, &diverged, &faulty,
               &survey.most_cells_per_step, paces.data(), &paces[1], &paces[2], &paces[3]},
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
  inflow = most_cells_per_step = Simd(0.);
  admissible = converged = true;
  defects.clear();
}

void Surveyor::begin_stage() {
  frequency = flow_frequency = diffusion_frequency = stiffness = blending = entropy_scale = Simd(0.);
  entropy = 0;
  paces = plain_paces = {Simd(0.), Simd(0.)};
}

CellSpeeds Surveyor::measure(int batch, Nodes u, bool limit) {
  const ConstNodes metric = space.batches.metric(batch);
  const bool positivity = limit && space.settings.positivity, guard = space.settings.entropy_guard;
  found = space.kernels->survey(u, metric, {positivity, guard}, quantity);
  if (const Mask low = found.needs_scaling | !found.admissible; positivity && any(low)) {
    space.mean_weights(batch, weights);
    limiter.scale(u, weights, low, space.equilibrium.empty() ? ConstNodes() : space.equilibrium[batch]);
    space.physics.settle(u);
    found = space.kernels->survey(u, metric, {false, guard}, quantity);
  }
  const Simd zero(0.);
  if (!all(found.admissible)) {
    admissible = false;
    defects.inspect(batch, u);
    return {zero, zero, zero, zero, zero};
  }

  CellSpeeds speeds = {found.frequency, found.flow_frequency, zero,
                       source_frequencies.empty() ? zero : source_frequencies[batch], zero};
  if (DiffusionKernels *diffusion = space.kernels->diffusion())
    speeds.diffusion = space.element.inverse_weights[0] * diffusion->fastest_rate(u, metric);
  if (!per_equilibrium.empty())
    for (int node = 0; node < space.element.n_nodes; ++node) *quantity[node] *= *per_equilibrium[batch][node];
  if (space.settings.max_blending > 0) speeds.blending = indicator(quantity[0]);
  return speeds;
}

Simd Surveyor::visit(int batch, Nodes u, bool limit) {
  const CellSpeeds speeds = measure(batch, u, limit);
  if (!all(found.admissible)) return speeds.blending;
  const Simd stride(static_cast<double>(1 << space.batches.step_level(batch)));
  frequency = max(frequency, stride * speeds.frequency);
  flow_frequency = max(flow_frequency, stride * speeds.flow_frequency);
  blending = max(blending, speeds.blending);
  if (space.physics.diffusion.is_active) {
    diffusion_frequency = max(diffusion_frequency, stride * speeds.diffusion);
    stiffness = max(stiffness, speeds.diffusion / speeds.frequency);
  }
  if (space.settings.entropy_guard) {
    entropy += sum_of_lanes(space.batches.presence(batch) * found.entropy);
    entropy_scale += space.batches.presence(batch) * found.entropy_scale;
  }
  for (int end = 0; end < 2 && space.faces.n_step_levels > 1; ++end) {
    const Simd pace = speeds.pace(end == 0 ? penalty.usual : penalty.safe);
    plain_paces[end] = max(plain_paces[end], pace);
    paces[end] = max(paces[end], stride * pace);
  }
  return speeds.blending;
}

Simd Surveyor::visit_within_cycle(int batch, Nodes u, double dt) {
  const CellSpeeds speeds = measure(batch, u, true);
  const DiffusionKernels *diffusion = space.kernels->diffusion();
  most_cells_per_step = max(most_cells_per_step, dt * speeds.pace(diffusion ? diffusion->penalty : 0));
  return speeds.blending;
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
  survey.most_cells_per_step = largest(most_cells_per_step);
  std::array<double, 4> ends = {largest(paces[0]), largest(paces[1]), largest(plain_paces[0]), largest(plain_paces[1])};
  survey = over_all_ranks(survey, ends);
  survey.penalty = penalty.factor(survey.stiffness);
  survey.diffusion_frequency *= survey.penalty;
  // A maximum of functions that are linear in β lies below its chord.
  const double share =
      penalty.safe > penalty.usual ? (survey.penalty - penalty.usual) / (penalty.safe - penalty.usual) : 0;
  survey.pace = ends[0] + share * (ends[1] - ends[0]);
  survey.plain_pace = ends[2] + share * (ends[3] - ends[2]);
  return survey;
}

}  // namespace crkfr
