#include "crkfr/control/step_control.h"

#include "crkfr/limiters/entropy_guard.h"
#include "crkfr/methods/local_steps.h"
#include "crkfr/support/failure.h"

#include <fmt/format.h>

#include <utility>

namespace crkfr {
namespace {

/// A step is halved at first, and then quartered. Shallow water with almost no stress needs that
/// depth: its first steps must be shorter by the ratio of √P to the wave speed.
constexpr int max_halvings = 4, max_repetitions = 20;
/// No explicit tableau here is stable beyond this Δt |∂s/∂u|.
constexpr double stiffness_limit = 3;

/// Within a cycle, speeds may rise until a cell's CFL number is this. A few steps beyond the limit of 1 do no harm.
constexpr double most_cfl_in_cycle = 1.25;
constexpr int max_cycle_repetitions = 2;

/// The frequency of an inflow that is far faster than anything inside, or 0. The nodes do not yet know of such a jet.
double jet_frequency(const Survey &survey) {
  return survey.inflow_frequency > 2 * survey.frequency ? survey.inflow_frequency : 0;
}

/// The root mean square over the domain.
double distance_between(const Discretisation &space, const BatchArray &a, const BatchArray &b) {
  Simd squares(0.), volume(0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const Simd weight = space.batches.volume_weight(batch, node), *one = a[batch][node], *other = b[batch][node];
      Simd sum(0.);
      for (int v = 0; v < space.n_variables; ++v) sum += (one[v] - other[v]) * (one[v] - other[v]);
      squares += weight * sum;
      volume += weight;
    }
  const std::vector<double> sums = mpi::sum({sum_of_lanes(squares), sum_of_lanes(volume)});
  return std::sqrt(sums[0] / sums[1]);
}

}  // namespace

Integrator::Integrator(const Discretisation &discretisation, BatchArray u, double time, SweepCosts &run_costs)
    : space(discretisation), costs(run_costs), sweep(space, costs), pulses(space, sweep.patches) {
  const SimdArray no_blending(space.batches.size(), Simd(0.));
  current = {std::move(u), no_blending, {}};
  next = {space.new_state(), no_blending, {}};
  if (space.settings.method == Method::rkfr) {
    stage = next;
    stage_sum = space.new_state();
  }
  if (space.mesh.top_step_level() > 0) stage = next;
  survey(current, time, 0);
}

void Integrator::survey(Solution &solution, double time, double stop_request) {
  sweep.surveyor.begin_step();
  for (int batch = 0; batch < space.batches.size(); ++batch)
    solution.blending[batch] = sweep.surveyor.visit(batch, solution.u[batch], false);
  solution.survey = sweep.reduce(time, stop_request);
}

double Integrator::step_size(double least_blending) const {
  const double top_blending = std::max(current.survey.blending, least_blending);
  const Survey &now = current.survey;
  const double frequency = std::max(now.frequency, jet_frequency(now));
  if (now.pace > 0) return space.settings.cells_per_step() / std::max(now.pace, frequency);
  return space.settings.cells_per_step() * (1 - top_blending / 2) /
         (frequency + now.diffusion_frequency + sweep.terms.frequency());
}

/// Returns nothing if one step for all must take over.
std::optional<Step> Integrator::advance_in_levels(double time, double until, double stop_request,
                                                  const CycleLimits &limits) {
  const SchemeSettings &settings = space.settings;
  // A jet drives a shock, whose hot gas and blending about double the pace before the cycle ends.
  const double pace = std::max({limits.anticipated_pace, current.survey.pace, 2 * jet_frequency(current.survey)});
  const double short_step = std::min(step_size(), settings.cells_per_step() / pace);
  const double limit = most_cfl_in_cycle * settings.cells_per_step() / std::min(settings.cfl, 1.);
  // The last cycle before an output needs only as many levels as fit.
  int depth = std::min(space.mesh.top_step_level(), limits.depth);
  while (depth > 0 && std::ldexp(short_step, depth - 1) >= until - time) --depth;
  depth = pulses.resolved_depth(current.u, time, short_step, until, depth);
  double dt = std::min(std::ldexp(short_step, depth), until - time);

  for (int rejections = 0; rejections < max_cycle_repetitions && depth > 0 && time + dt > time; ++rejections, dt /= 2) {
    attempt(time, dt, 0, stop_request, depth);
    const Survey &found = next.survey;
    if (found.admissible && !found.faulty && found.most_cells_per_step <= limit) {
      const Step step = {dt, 1, dt == until - time ? until : time + dt, depth, rejections > 0};
      accept(step);
      return step;
    }
    ++costs.rejected_steps;
    if (found.faulty) check_formulas(time);
  }
  return std::nullopt;
}

Step Integrator::advance(double time, double until, double stop_request, const CycleLimits &limits) {
  prepare_step(space, current.survey);
  const long rejected_before = costs.rejected_steps;
  if (space.mesh.top_step_level() > 0)
    if (const auto step = advance_in_levels(time, until, stop_request, limits)) return *step;

  double dt = std::min(step_size(0), until - time), least_blending = 0;

  for (int rejections = 0;; ++rejections) {
    if (time + dt == time) give_up(time, fmt::format("the step size has fallen to {:.3g}", dt));
    attempt(time, dt, least_blending, stop_request);
    const bool sound = next.survey.admissible && next.survey.converged && !next.survey.faulty;
    if (const auto theta = sound ? guarded_share() : std::nullopt) {
      // Landing exactly, which adding the step might not do.
      const bool lands = *theta == 1 && dt == until - time;
      const Step step = {*theta * dt, *theta, lands ? until : time + *theta * dt, 0,
                         costs.rejected_steps > rejected_before};
      accept(step);
      return step;
    }
    ++costs.rejected_steps;
    if (rejections == 0 || next.survey.faulty) check_formulas(time);
    if (rejections == 0) check_stiffness(time, until);
    const bool may_repeat = sound || !next.survey.converged || space.settings.positivity;
    if (!may_repeat || rejections == max_repetitions) give_up(time, reason_for_rejection(rejections));
    if (sound && least_blending < 1) {
      least_blending = std::clamp(10 * least_blending, 0.01, 1.);
      dt = std::min(dt, step_size(least_blending));
    } else {
      dt /= rejections < max_halvings ? 2 : 4;
    }
  }
}

void Integrator::attempt(double time, double dt, double least_blending, double stop_request, int depth) {
  sweep.surveyor.begin_step();
  sweep.loads().begin_step();
  last_dt = 0;
  SweepJob job;
  job.stages = {&space.settings.sweep_tableau(), time, dt};
  job.from = &current;
  job.to = &next;
  job.base = &current.u;
  job.factor = job.weight = dt;
  job.least_blending = least_blending;
  if (depth > 0)
    Cycle{job, depth, &stage}.run(sweep, space.mesh.top_step_level());
  else if (space.settings.method == Method::crkfr)
    sweep.run(job);
  else
    attempt_rkfr(job);
  next.survey = sweep.reduce(time + dt, stop_request);
}

/// Each stage of the explicit tableaux uses the rate of the one before it alone.
void Integrator::attempt_rkfr(const SweepJob &step) {
  const double dt = step.stages.dt;
  const Tableau &tableau = *space.settings.tableau;
  const BatchArray *sum = &current.u;
  for (int i = 0; i < tableau.n_stages(); ++i) {
    if (i > 0) std::swap(stage, next);
    const double weight = tableau.b()[i] * dt;
    SweepJob job = step;
    job.stages.time += tableau.c(i) * dt;
    job.from = i == 0 ? &current : &stage;
    job.base = sum;
    job.factor = job.weight = weight;
    if (i + 1 < tableau.n_stages()) {
      job.base = &current.u;
      job.factor = tableau.a[i][i] * dt;
      job.ends_step = false;
      job.needs_survey = space.settings.max_blending > 0 || space.settings.positivity;
      if (weight != 0) job.sum = {std::exchange(sum, &stage_sum), weight, &stage_sum};
    }
    sweep.run(job);
  }
}

std::optional<double> Integrator::guarded_share() const {
  return space.settings.entropy_guard ? relaxation_factor(space, current, next) : 1.;
}

void Integrator::accept(const Step &step) {
  if (step.theta < 1) {
    relax(space, current.u, step.theta, next.u);
    survey(next, step.time, next.survey.stop_request);
  }
  std::swap(current, next);
  last_dt = step.dt;
}

StepReport Integrator::report(double time) {
  if (last_dt == 0) {
    const SweepCosts before = costs;
    const double dt = by_precision(1e-3, 0.1) * step_size();
    prepare_step(space, current.survey);
    attempt(time, dt, 0, 0);
    costs = before;
    last_dt = dt;
  }
  const double residual = distance_between(space, current.u, next.u) / last_dt;
  return {std::isfinite(residual) ? residual : 0, sweep.loads().nodes()};
}

void Integrator::check_formulas(double time) {
  sweep.try_formulas(current.u, time);
  if (const std::string fault = mpi::first_nonempty(space.problem.fault()); !fault.empty()) throw bad_input(fault);
}

double Integrator::fastest_source_rate(double time) {
  double rate = 0;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    rate = std::max(rate, sweep.terms.fastest_explicit_rate(batch, time, current.u[batch]));
  return mpi::max(rate);
}

void Integrator::check_stiffness(double time, double until) {
  const double stiffness = fastest_source_rate(time) * std::min(step_size(0), until - time);
  if (stiffness > stiffness_limit && space.settings.tableau->is_imex())
    give_up(time, fmt::format("the source is stiff: it acts {:.3g} times faster than a step. To have {} treat it "
                              "implicitly, set Source/Stiff = true",
                              stiffness, space.settings.tableau->name));
  if (stiffness > stiffness_limit)
    give_up(time, fmt::format("the source is stiff: it acts {:.3g} times faster than a step, which {} cannot follow. "
                              "Use an IMEX tableau: set Scheme/Tableau = imex2 or imex3{}",
                              stiffness, space.settings.tableau->name,
                              space.problem.forcing ? ", and Source/Stiff = true" : ""));
}

std::string Integrator::reason_for_rejection(int rejections) const {
  const std::string tries = rejections > 0 ? fmt::format(", even after {} repetitions of the step", rejections) : "";
  if (!next.survey.converged) return "Newton's method for the stiff source does not converge" + tries;
  if (next.survey.admissible) return "the entropy guard finds no step that creates no entropy" + tries;
  return describe_defect() + tries;
}

void Integrator::give_up(double time, const std::string &reason) {
  throw Failure(ExitCode::inadmissible, fmt::format("In the step from t = {:.8g}, {}.", time, reason));
}

}  // namespace crkfr
