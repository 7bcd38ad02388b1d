#include "crkfr/limiters/survey.h"

namespace crkfr {

Surveyor::Surveyor(const Discretisation &discretisation, DefectLog &defect_log)
    : space(discretisation),
      defects(defect_log),
      indicator(space.element, space.settings.max_blending),
      limiter(space.physics),
      quantity(space.element.n_nodes),
      weights(space.element.n_nodes) {
  begin_step();
}

void Surveyor::begin_step() {
  begin_stage();
  inflow = Simd(0.);
  admissible = converged = true;
  defects.clear();
}

void Surveyor::begin_stage() {
  frequency = flow_frequency = blending = entropy_scale = Simd(0.);
  entropy = 0;
}

Simd Surveyor::visit(int batch, Simd *u, bool limit) {
  const Simd *metric = space.batches.metric(batch);
  const bool positivity = limit && space.settings.positivity, guard = space.settings.entropy_guard;
  BatchSurvey found = space.kernels->survey(u, metric, {positivity, guard}, quantity.data());
  if (positivity && any(found.needs_scaling | !found.admissible)) {
    space.mean_weights(batch, weights.data());
    limiter.scale(u, weights.data(), space.element.n_nodes);
    found = space.kernels->survey(u, metric, {false, guard}, quantity.data());
  }
  if (!all(found.admissible)) {
    admissible = false;
    defects.inspect(batch, u);
    return Simd(0.);
  }

  frequency = max(frequency, found.frequency);
  flow_frequency = max(flow_frequency, found.flow_frequency);
  if (guard) {
    entropy += hadd(space.batches.presence(batch) * found.entropy);
    entropy_scale += space.batches.presence(batch) * found.entropy_scale;
  }
  const Simd alpha = space.settings.max_blending > 0 ? indicator(quantity.data()) : Simd(0.);
  blending = max(blending, alpha);
  return alpha;
}

Survey Surveyor::reduce(double inflow_frequency, double stop_request) const {
  const bool faulty = !space.problem.fault().empty();
  const auto [maxima, sums] =
      mpi::reduce({{largest(frequency), largest(flow_frequency), inflow_frequency, largest(blending),
                    double(!admissible), double(!converged), double(faulty), stop_request},
                   {static_cast<double>(entropy), hadd(entropy_scale), hadd(inflow)}});
  return {maxima[0],     maxima[1], maxima[2], maxima[3], maxima[4] == 0, maxima[5] == 0,
          maxima[6] > 0, maxima[7], sums[0],   sums[1],   sums[2]};
}

}  // namespace crkfr
