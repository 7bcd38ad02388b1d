#include "crkfr/limiters/survey.h"

#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/mesh/thin_radius.h"

namespace crkfr {

Surveyor::Surveyor(const Terms &problem_terms, DefectLog &defect_log)
    : space(problem_terms.space),
      terms(problem_terms),
      defects(defect_log),
      indicator(space.element, space.settings.max_blending, space.physics.is_sharp),
      limiter(space.physics),
      quantity(space.element.n_nodes, 1),
      weights(space.element.n_nodes),
      frequency(maximum_over_cells([](const CellSpeeds &cells) { return cells.stride * cells.frequency; })),
      flow_frequency(maximum_over_cells([](const CellSpeeds &cells) { return cells.stride * cells.flow_frequency; })),
      blending(maximum_over_cells([](const CellSpeeds &cells) { return cells.blending; })),
      defect(maximum_over_ranks([this](double) { return admissible ? 0. : 1.; })) {
  for (const std::unique_ptr<Source> &source : terms.sources)
    source->ask([this](int first, int count) { return integral(first, count); });
  if (space.equilibrium.empty() || space.settings.max_blending == 0) return;
  per_equilibrium = BatchArray(space.batches.size(), space.element.n_nodes, 1);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.kernels->survey(space.equilibrium[batch], space.batches.metric(batch), {false, false}, quantity);
    for (int node = 0; node < space.element.n_nodes; ++node) *per_equilibrium[batch][node] = 1. / *quantity[node];
  }
}

Reading Surveyor::add(Gauge gauge) {
  const auto is_alike = [&](const Gauge &other) { return other.reading.is_sum == gauge.reading.is_sum; };
  gauge.reading.index = static_cast<int>(std::count_if(gauges.begin(), gauges.end(), is_alike));
  return gauges.emplace_back(std::move(gauge)).reading;
}

Reading Surveyor::maximum_over_cells(std::function<Simd(const CellSpeeds &)> of_cells) {
  return add({{0, false}, std::move(of_cells), {}});
}
Reading Surveyor::sum_over_cells(std::function<Simd(const CellSpeeds &)> of_cells) {
  return add({{0, true}, std::move(of_cells), {}});
}
Reading Surveyor::integral(int first, int count) {
  has_integrals = true;
  return add({{0, true}, {}, {}, first, count});
}
Reading Surveyor::maximum_over_ranks(std::function<double(double)> of_rank) {
  return add({{0, false}, {}, std::move(of_rank)});
}
Reading Surveyor::sum_over_ranks(std::function<double(double)> of_rank) {
  return add({{0, true}, {}, std::move(of_rank)});
}

void Surveyor::begin() {
  for (Gauge &gauge : gauges) {
    gauge.most = Simd(0.);
    gauge.sum = 0;
  }
  admissible = true;
  defects.clear();
}

template <class Limit>
void Surveyor::keeping_spin(int batch, Nodes u, const Limit &limit) {
  const Simd before = spin ? spin->moment(u, weights.data(), space.batches.radii(batch)) : Simd(0.);
  limit();
  if (spin) spin->restore(before, weights.data(), space.batches.radii(batch), u);
}

CellSpeeds Surveyor::measure(int batch, Nodes u, bool limit) {
  const ConstNodes metric = space.batches.metric(batch);
  const bool positivity = limit && space.settings.positivity, guard = space.settings.entropy_guard;
  if (limit && space.physics.n_stocks > 0) {
    space.mean_weights(batch, weights);
    keeping_spin(batch, u, [&] { space.physics.confine(u, weights); });
  }
  BatchSurvey found = space.kernels->survey(u, metric, {positivity, guard}, quantity);
  if (const Mask low = found.needs_scaling | !found.admissible; positivity && any(low)) {
    space.mean_weights(batch, weights);
    keeping_spin(batch, u, [&] {
      limiter.scale(u, weights, low, space.equilibrium.empty() ? ConstNodes() : space.equilibrium[batch]);
      space.physics.confine(u, weights);
    });
    space.physics.settle(u);
    found = space.kernels->survey(u, metric, {false, guard}, quantity);
  }
  const Simd zero(0.), &presence = space.batches.presence(batch);
  if (!all(found.admissible)) {
    admissible = false;
    defects.inspect(batch, u);
    return {zero, zero, zero, zero, zero, zero, zero, 0};
  }
  CellSpeeds speeds = {found.frequency,
                       found.flow_frequency,
                       zero,
                       zero,
                       zero,
                       presence * found.entropy,
                       presence * found.entropy_scale,
                       static_cast<double>(1 << space.batches.step_level(batch))};
  for (const std::unique_ptr<Source> &source : terms.sources) speeds.sources += source->frequency(batch);
  if (DiffusionKernels *diffusion = space.kernels->diffusion())
    speeds.diffusion = space.element.inverse_weights[0] * diffusion->fastest_rate(u, metric);
  if (space.batches.revolved) {
    const Simd factor = narrowing(space.batches, space.element, batch);
    speeds.frequency *= factor;
    speeds.flow_frequency *= factor;
    speeds.diffusion *= factor * factor;
  }
  if (space.settings.max_blending > 0) speeds.blending = blending_of(batch, u);
  return speeds;
}

/// The kernels' survey has left q in `quantity`.
Simd Surveyor::blending_of(int batch, ConstNodes u) {
  const auto of_quantity = [&] {
    if (!per_equilibrium.empty())
      for (int node = 0; node < space.element.n_nodes; ++node) *quantity[node] *= *per_equilibrium[batch][node];
    return indicator(quantity[0]);
  };
  Simd alpha = of_quantity();
  if (!space.blending_caps.empty()) alpha = min(alpha, space.blending_caps[batch]);
  if (space.physics.is_sharp && any(alpha > Simd(0.)) &&
      space.kernels->discount_layers(u, space.batches.metric(batch), quantity))
    alpha = min(alpha, of_quantity());
  return alpha;
}

void Surveyor::integrate(int batch, ConstNodes u) {
  for (int node = 0; node < u.n_nodes(); ++node) weights[node] = space.batches.volume_weight(batch, node);
  for (Gauge &gauge : gauges) {
    Simd sum(0.);
    for (int v = gauge.first; v < gauge.first + gauge.count; ++v)
      for (int node = 0; node < u.n_nodes(); ++node) sum += weights[node] * u[node][v];
    if (gauge.count > 0) gauge.sum += sum_of_lanes(sum);
  }
}

Simd Surveyor::visit(int batch, Nodes u, bool limit) {
  const CellSpeeds speeds = measure(batch, u, limit);
  if (has_integrals) integrate(batch, u);
  for (Gauge &gauge : gauges) {
    if (!gauge.of_cells || !admissible) continue;
    if (gauge.reading.is_sum)
      gauge.sum += sum_of_lanes(gauge.of_cells(speeds));
    else
      gauge.most = max(gauge.most, gauge.of_cells(speeds));
  }
  return speeds.blending;
}

Survey Surveyor::reduce(double time) const {
  Survey survey;
  for (const Gauge &gauge : gauges)
    if (gauge.reading.is_sum)
      survey.readings.sums.at(gauge.reading.index) =
          gauge.of_rank ? gauge.of_rank(time) : static_cast<double>(gauge.sum);
    else
      survey.readings.maxima.at(gauge.reading.index) = gauge.of_rank ? gauge.of_rank(time) : largest(gauge.most);
  mpi::reduce(survey.readings);
  survey.frequency = survey[frequency];
  survey.flow_frequency = survey[flow_frequency];
  survey.blending = survey[blending];
  survey.admissible = survey[defect] == 0;
  return survey;
}

}  // namespace crkfr
