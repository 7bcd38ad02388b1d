#include "crkfr/limiters/survey.h"
#include "crkfr/limiters/ignition.h"

#include <numeric>

namespace crkfr {

Surveyor::Surveyor(const Terms &problem_terms, DefectLog &defect_log)
    : space(problem_terms.space),
      terms(problem_terms),
      defects(defect_log),
      limiters(space.physics),
      roughness(space),
      quantity(space.element.n_nodes, 1),
      weights(space.element.n_nodes),
      frequency(maximum_over_cells([](const CellSpeeds &cells) { return cells.stride * cells.frequency; })),
      flow_frequency(maximum_over_cells([](const CellSpeeds &cells) { return cells.stride * cells.flow_frequency; })),
      blending(maximum_over_cells([](const CellSpeeds &cells) { return cells.blending; })),
      defect(maximum_over_ranks([this](double) { return admissible ? 0. : 1.; })),
      n_captured(sum_over_ranks([this](double) { return n_captured_here; })),
      heaviest_load(maximum_over_ranks([this](double) { return own_load(); })),
      total_load(sum_over_ranks([this](double) { return own_load(); })) {
  for (const std::unique_ptr<Source> &source : terms.sources)
    source->ask([this](int first, int count) { return integral(first, count); });
}

double Surveyor::own_load() const {
  const Simd further =
      further_loads ? std::accumulate(further_loads->begin(), further_loads->end(), Simd(0.)) : Simd(0.);
  return space.mesh.n_own_cells() + (load_of_captured_cell - 1) * n_captured_here + sum_of_lanes(further);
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
  n_captured_here = 0;
  defects.clear();
}

BatchSurvey Surveyor::survey(int batch, ConstNodes u, bool seeks_low_cells) {
  return space.kernels.stages->survey(u, space.batches.metric(batch), {seeks_low_cells, space.settings.entropy_guard},
                                      quantity);
}

void Surveyor::limit(int batch, Nodes u, const Mask &is_low) {
  space.mean_weights(batch, weights);
  limiters.apply({u, weights, is_low, space.equilibrium.empty() ? ConstNodes() : space.equilibrium[batch],
                  space.batches.radii(batch)});
}

/// Few batches have a low cell, so one survey both finds those and serves the others.
BatchSurvey Surveyor::limit_and_survey(int batch, Nodes u) {
  if (limiters.act_on_all_cells) limit(batch, u, !all_lanes());
  const BatchSurvey found = survey(batch, u, space.settings.positivity);
  const Mask is_low = found.needs_scaling | !found.admissible;
  if (!space.settings.positivity || !any(is_low)) return found;
  limit(batch, u, is_low);
  space.physics.settle(u);
  return survey(batch, u, false);
}

/// Sets α̃, from the `quantity`, which it overwrites.
void Surveyor::judge(int batch, ConstNodes u, bool switches, CapturedCells *captured, CellSpeeds &speeds) {
  if (capturing) {
    const double negligible = capturing->watches(batch, *captured) ? -1 : least_excess;
    Roughness found = roughness(batch, u, quantity, negligible);
    if (space.physics.reactions) found.excess = max(found.excess, excess_of_ignition(space, u, speeds));
    capturing->judge(batch, u, found, switches, *captured, speeds);
  } else {
    const Simd cap = space.blending_caps.empty() ? Simd(space.settings.max_blending) : space.blending_caps[batch];
    const Simd excess = roughness(batch, u, quantity, least_excess).excess;
    speeds.blending = space.settings.blends_gently() ? cap * gentle_blending_at(excess) : min(blending_at(excess), cap);
  }
  speeds.blended_share = space.settings.blended_share(speeds.blending);
}

CellSpeeds Surveyor::measure(int batch, Nodes u, bool limits, CapturedCells *captured) {
  const BatchSurvey found = limits ? limit_and_survey(batch, u) : survey(batch, u, false);
  const Simd zero(0.), &presence = space.batches.presence(batch);
  if (!all(found.admissible)) {
    admissible = false;
    defects.inspect(batch, u);
    return {zero, zero, zero, zero, zero, Simd(1.), zero, zero, 0};
  }
  CellSpeeds speeds = {found.frequency,
                       found.flow_frequency,
                       zero,
                       zero,
                       zero,
                       zero,
                       presence * found.entropy,
                       presence * found.entropy_scale,
                       space.batches.stride(batch)};
  judge(batch, u, limits, captured, speeds);
  for (const std::unique_ptr<Source> &source : terms.sources) speeds.sources += source->frequency(batch);
  for (const std::unique_ptr<StageTerm> &term : terms.list) term->measure(batch, u, speeds);
  return speeds;
}

void Surveyor::capture_rough(int batch, ConstNodes u, CapturedCells &captured) {
  CellSpeeds speeds = {};
  const BatchSurvey found = survey(batch, u, false);
  speeds.frequency = found.frequency;
  speeds.flow_frequency = found.flow_frequency;
  judge(batch, u, true, &captured, speeds);
}

Simd Surveyor::blending_of(int batch, ConstNodes u) {
  CellSpeeds speeds = {};
  survey(batch, u, false);
  judge(batch, u, false, nullptr, speeds);
  return speeds.blending;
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

Simd Surveyor::visit(int batch, Nodes u, bool limits, CapturedCells *captured) {
  const CellSpeeds speeds = measure(batch, u, limits, captured);
  if (captured) n_captured_here += __builtin_popcount(captured->in(batch));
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
  survey.n_captured = survey[n_captured];
  survey.heaviest_load = survey[heaviest_load];
  survey.total_load = survey[total_load];
  survey.admissible = survey[defect] == 0;
  return survey;
}

}  // namespace crkfr
