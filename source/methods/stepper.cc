#include "crkfr/methods/stepper.h"

#include "crkfr/control/limits.h"
#include "crkfr/control/verdicts.h"
#include "crkfr/methods/local_steps.h"
#include "crkfr/methods/rkfr.h"
#include "crkfr/methods/steady.h"
#include "crkfr/subcells/geometry.h"
#include "crkfr/subgrid/subgrid.h"

namespace crkfr {
namespace {

/// The root mean square over the domain. Shadows may change while their subcells do not, so those count instead.
double distance_between(const Discretisation &space, const Solution &a, const Solution &b) {
  const auto square = [&](const Simd *one, const Simd *other) {
    Simd sum(0.);
    for (int v = 0; v < space.physics.variables.n_conserved(); ++v) sum += (one[v] - other[v]) * (one[v] - other[v]);
    return sum;
  };
  Simd squares(0.), volume(0.);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    Simd of_cells(0.), volumes(0.);
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const Simd weight = space.batches.volume_weight(batch, node);
      of_cells += weight * square(a.u[batch][node], b.u[batch][node]);
      volumes += weight;
    }
    // A cell that has just switched has no polynomial at both times.
    const unsigned captured = a.captured.in(batch);
    of_cells = select(mask_of(captured | b.captured.in(batch)), Simd(0.), of_cells);
    for_each_bit(captured & b.captured.in(batch), [&](int l) {
      const CapturedCell &one = a.captured[{batch, l}], &other = b.captured[{batch, l}];
      Simd mean(0.);
      for (int chunk = 0; chunk < one.u.view().n_nodes(); ++chunk)
        mean += *one.geometry->shares[chunk] * square(one.u[chunk], other.u[chunk]);
      lane(of_cells, l) = lane(volumes, l) * static_cast<Real>(sum_of_lanes(mean));
    });
    squares += of_cells;
    volume += volumes;
  }
  const std::vector<double> sums = mpi::sum({sum_of_lanes(squares), sum_of_lanes(volume)});
  return std::sqrt(sums[0] / sums[1]);
}

}  // namespace

Stepper::Stepper(Discretisation &space, Solution start, double time, SweepCosts &run_costs)
    : sweep(space, run_costs),
      current(std::move(start)),
      costs(run_costs),
      next({space.new_state(), SimdArray(space.batches.size(), Simd(0.)), {}}),
      request(sweep.surveyor.maximum_over_ranks([this](double) { return own_request; })) {
  control.verdicts.push_back(std::make_unique<SoundFormulas>(sweep));
  control.verdicts.push_back(std::make_unique<FollowedSources>(sweep));
  control.verdicts.push_back(std::make_unique<Admissibility>(sweep));
  if (space.settings.has_subgrid()) sweep.capture_with(make_subgrid(sweep));
  if (!space.physics.has_bulk && space.settings.method != Method::steady)
    control.verdicts.push_back(std::make_unique<FollowedWaves>(sweep));
  choose_method();
  if (space.settings.entropy_guard) control.verdicts.push_back(std::make_unique<EntropyGuard>(sweep));
  // So that the survey does not depend on the steps before it.
  space.set_step_constants({});
  sweep.survey(current, time);
}

void Stepper::choose_method() {
  if (sweep.space.settings.method == Method::steady) {
    control.limits.push_back(std::make_unique<OneIteration>());
    control.method = std::make_unique<Steady>(sweep);
    return;
  }
  if (sweep.space.mesh.top_step_level() > 0) {
    auto method = std::make_unique<LocalSteps>(sweep);
    control.limits.push_back(method->pace_limit());
    control.limits.push_back(std::make_unique<Landing>());
    control.limits.push_back(method->pulse_limit());
    control.verdicts.push_back(method->pace_verdict());
    control.method = std::move(method);
    return;
  }
  control.limits.push_back(std::make_unique<Stability>(sweep));
  control.limits.push_back(std::make_unique<Landing>());
  if (sweep.space.settings.method == Method::rkfr)
    control.method = std::make_unique<Rkfr>(sweep);
  else
    control.method = std::make_unique<Compact>(sweep);
}

Step Stepper::advance(const Horizon &horizon) {
  own_request = horizon.request;
  last_dt = 0;
  Step step = control.advance(current, next, horizon);
  std::swap(current, next);
  last_dt = step.dt;
  step.request = current.survey[request];
  return step;
}

StepReport Stepper::report(double time) {
  if (const auto residual = control.method->own_residual(current)) return {*residual, sweep.boundaries.loads.nodes()};
  if (last_dt == 0) {
    const SweepCosts before = costs;
    Step trial = shortest_step({time});
    if (std::isinf(trial.dt)) trial.dt = 1;
    last_dt = trial.dt *= by_precision(1e-3, 0.1);
    control.method->take(trial, current, next);
    costs = before;
  }
  const double residual = distance_between(sweep.space, current, next) / last_dt;
  return {std::isfinite(residual) ? residual : 0, sweep.boundaries.loads.nodes()};
}

}  // namespace crkfr
