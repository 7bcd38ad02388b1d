#include "crkfr/simulation/simulation.h"

#include "crkfr/input/tables/table_sections.h"
#include "crkfr/levels/review.h"
#include "crkfr/analysis/forcing_outlook.h"
#include "crkfr/simulation/workload.h"
#include "crkfr/support/event_times.h"
#include "crkfr/support/machine.h"
#include "crkfr/sweep/equilibrium.h"

#include <fmt/format.h>

#include <climits>
#include <cstring>
#include <utility>

namespace crkfr {
namespace {

/// A stop request is the number of a signal, or this.
constexpr double out_of_wall_time = 1000;
/// Looking for stiffness costs a few steps.
constexpr long stiffness_interval = 1000;

std::string what_sets_the_step(const Survey &survey) {
  const double share = survey.diffusion_frequency / (survey.diffusion_frequency + survey.frequency);
  return fmt::format("set by {} (waves {:.0f}%, diffusion {:.0f}%)", share > 0.5 ? "diffusion" : "waves",
                     100 * (1 - share), 100 * share);
}

std::vector<FixedParameter> fixed_parameters(const Parameters &parameters) {
  std::vector<FixedParameter> fixed;
  for (const Resolved &entry : parameters.resolved)
    if (entry.section == "Equations" || entry.section == "Mesh" || entry.key.name == "Degree" ||
        (table_name(entry.section) && entry.key.name == "File" && !entry.numbers.empty()))
      fixed.push_back({entry.section + "/" + entry.key.name, entry.value, entry.numbers});
  return fixed;
}

}  // namespace

Simulation::Simulation(const Case &given, const Parameters &given_parameters, Console &user_console, bool is_first)
    : input(given),
      parameters(given_parameters),
      console(user_console),
      set_up_start(is_first ? 0 : seconds_since_start()),
      end_time(input.end_time),
      solver(input, timings.sweeps) {}

void Simulation::check(Start start) {
  if (start != Start::resume) start_afresh();
  const Folder place = Folder::unopened(input.output.directory);
  if (start == Start::resume && find_checkpoint(place, console)) {
    restore(place);
    return;
  }
  if (start == Start::resume) start_afresh();
  protect_results(place, input, parameters.file.path, start, console);
}

Summary Simulation::run(Start start) {
  prepare(start);
  try {
    step_to_end();
  } catch (const Failure &failure) {
    if (failure.code == ExitCode::cannot_write || failure.code == ExitCode::stopped || !solver.has_solution()) throw;
    results->write_frame(solver.space(), solver.solution(), solver.sums);
    conclude("failed", failure.what());
    throw Failure(failure.code, failure.what() + std::string(" The last good state is written."));
  }
  results->write_frame(solver.space(), solver.solution(), solver.sums);
  // An older checkpoint must not stay the newest, or resuming would go back to it.
  if (input.output.checkpoint_interval || folder->holds_checkpoint()) save_checkpoint();
  return conclude(is_steady ? "steady" : progress.time >= end_time ? "finished" : "maximum steps", "");
}

void Simulation::step_to_end() {
  const OutputSettings &output = input.output;
  while (!is_finished()) {
    const double before = progress.time, frame_time = results->next_frame_time(end_time);
    sample_averages(true);
    const double until = next_landing(frame_time);
    take_step(until);
    sample_averages(false);
    const double request = solver.solution().survey.stop_request;
    if (adaptation_is_due()) adapt();

    if (progress.steps % output.history_interval == 0) {
      results->write_history(solver.space(), solver.solution(), solver.sums);
      is_steady = residual_has_fallen(until) && forcing_has_settled();
    }
    // A whole step may end a rounding before the frame's time.
    if (progress.time == frame_time || results->next_frame_time(end_time) > frame_time)
      results->write_frame(solver.space(), solver.solution(), solver.sums);
    if (is_finished()) break;
    // Steps are not shortened for checkpoints, so that they do not change the result.
    if (output.checkpoint_interval && has_reached(progress.time, next_multiple(*output.checkpoint_interval, before)))
      save_checkpoint();
    if (request > 0) stop(request);
    if (console.wants_progress()) show_progress();
  }
}

/// The time that the next step must not pass.
double Simulation::next_landing(double frame_time) const {
  const AverageSettings &averages = input.output.averages;
  const bool waits = averages.quantities.size() > 0 && !has_reached(progress.time, averages.start);
  return waits && !has_reached(averages.start, frame_time) ? averages.start : frame_time;
}

bool Simulation::residual_has_fallen(double until) {
  // A step that is cut very short may change no digit, and in single precision any that is cut.
  const bool is_too_short =
      progress.time == until && (is_single || progress.last_dt < 1e-3 * solver.integrator().step_size());
  return input.steady_tolerance && !is_too_short &&
         progress.residual <= *input.steady_tolerance * progress.largest_residual;
}

/// Whether it had settled before the step whose residual is known.
bool Simulation::forcing_has_settled() {
  const double since = std::max(progress.time - progress.last_dt, 0.);
  if (since < forcing_settles_at) return false;
  const ForcingOutlook outlook =
      look_ahead(solver.space(), solver.solution().u,
                 {since, end_time, solver.integrator().step_size(), input.steady_tolerance.value_or(0),
                  static_cast<double>(progress.node_steps)});
  forcing_settles_at = outlook.settles_at;
  if (since < forcing_settles_at) {
    console.line(fmt::format("The flow is calm at t = {:.6g}, but not steady: a formula in t changes until t = {:.6g}.",
                             progress.time, forcing_settles_at));
    return false;
  }
  if (outlook.blind_for > 0)
    console.warning(fmt::format(
        "The formulas in t show no change from t = {:.6g} to the end, but they were looked at up to {:.3g} apart. If "
        "they have a shorter pulse, leave out Time/Steady tolerance.",
        progress.time, outlook.blind_for));
  return true;
}

bool Simulation::is_finished() const {
  return is_steady || progress.time >= end_time || (input.max_steps && progress.steps >= *input.max_steps);
}

void Simulation::take_step(double until) {
  review_step_levels();
  Integrator &integrator = solver.integrator();
  Pacing &pacing = progress.pacing;
  if (progress.steps % stiffness_interval == 0) integrator.check_stiffness(progress.time, until);
  const double plain_pace = solver.solution().survey.plain_pace;
  CycleLimits limits = {pacing.anticipated_pace};
  if (const long left = input.adaptation.interval - (pacing.short_steps - pacing.adapted_at);
      input.adaptation.levels > 0)
    limits.depth = std::ilogb(static_cast<double>(std::max(left, 1L)));
  const Step step = integrator.advance(progress.time, until, stop_request(), limits);
  progress.time = step.time;
  progress.last_dt = step.dt;
  progress.least_theta = std::min(progress.least_theta, step.theta);
  progress.node_steps += solver.node_steps(step.depth);
  ++progress.steps;
  pacing.short_steps += 1L << step.depth;
  pacing.plain_node_steps += static_cast<double>(solver.n_nodes()) *
                             std::max(1., step.dt * plain_pace / input.problem.scheme.cells_per_step());
  if (step.was_repeated && solver.space().mesh.top_step_level() > 0) pacing.levels_hold_until = 0;
}

/// The first sample is taken before a step, and the others after.
void Simulation::sample_averages(bool is_first) {
  const AverageSettings &settings = input.output.averages;
  if (settings.quantities.size() == 0 || !has_reached(progress.time, settings.start) ||
      is_first == progress.averaged.is_open())
    return;
  if (is_first || progress.steps % settings.interval == 0 || progress.time >= end_time)
    add_sample(settings.quantities, {solver.space(), solver.solution().u, progress.time}, progress.averaged,
               solver.sums);
}

void Simulation::review_step_levels() {
  if (!input.problem.scheme.local_steps || !review_is_due(solver.integrator(), progress.pacing)) return;
  timed(timings.step_levels, [&] {
    const long lifetime = input.adaptation.levels > 0 ? input.adaptation.interval : std::numeric_limits<long>::max();
    if (const auto levels = review_levels(solver.integrator(), progress.time, lifetime, progress.pacing))
      solver.regroup(*levels, progress.time);
  });
  cells_by_step_level = solver.space().mesh.cells_by_step_level();
}

void Simulation::suggest_local_steps() {
  const SchemeSettings &scheme = input.problem.scheme;
  if (scheme.local_steps || has_suggested_local_steps || !scheme.obstacle_to_local_steps().empty()) return;
  const double saving = possible_saving(solver.integrator(), progress.time);
  has_suggested_local_steps = saving > 1. / 3;
  if (has_suggested_local_steps)
    console.line(fmt::format("Time/Local steps = true would save about {:.0f}% of the work.", 100 * saving));
}

bool Simulation::adaptation_is_due() const {
  if (input.adaptation.levels == 0) return false;
  if (!input.problem.scheme.local_steps) return progress.steps % input.adaptation.interval == 0;
  // The fine cells must last through the next cycle.
  const long next_cycle = 1L << solver.space().mesh.top_step_level();
  return progress.pacing.short_steps + next_cycle - progress.pacing.adapted_at > input.adaptation.interval;
}

void Simulation::adapt() {
  Pacing &pacing = progress.pacing;
  pacing.adapted_at = pacing.short_steps;
  timed(timings.adaptation, [&] {
    if (!solver.adapt(progress.time)) return;
    ++timings.n_adaptations;
    pacing.levels_hold_until = 0;
  });
  warn_if_held_back();
}

void Simulation::warn_if_held_back() {
  if (solver.held_back && !std::exchange(progress.refinement_was_held_back, true))
    console.warning(
        fmt::format("At t = {:.6g}, the limit of {} cells (Adaptation/Maximum cells) begins to hold refinement back.",
                    progress.time, input.adaptation.max_cells));
}

/// Nothing in the folder is touched until the input has proved sound.
void Simulation::prepare(Start start) {
  if (start == Start::resume) folder.emplace(input.output.directory);
  if (start == Start::resume && find_checkpoint(*folder, console)) {
    const bool newest_is_damaged = restore(*folder);
    folder->write_parameters(parameters.text(false), parameters.file.path);
    // Or the next write would keep the damaged one in place of the sound one.
    if (newest_is_damaged) mpi::on_root([&] { remove_file(*folder / file_names::checkpoint); });
    folder->remove_results_after(progress.frame_times.size());
  } else {
    start_afresh();
    if (!folder) folder.emplace(input.output.directory);
    protect_results(*folder, input, parameters.file.path, start, console);
    folder->write_parameters(parameters.text(false), parameters.file.path);
    folder->remove_results();
  }
  console.open_log(*folder / file_names::log);
  warn_if_held_back();
  results.emplace(*folder, input.output, *input.problem.physics,
                  describe_equations(fixed_parameters(parameters), input.problem.physics->variables), progress,
                  [this] { return solver.report(progress.time); });
  // The first report costs a step, which belongs to the set-up.
  if (progress.frame_times.empty()) solver.report(progress.time);
  at_start = progress;
  timings.step_levels = 0;
  timings.set_up = seconds_since_start() - set_up_start;
  loop_clock.lap();
  if (progress.frame_times.empty()) results->write_frame(solver.space(), solver.solution(), solver.sums);
}

void Simulation::start_afresh() {
  std::optional<EarlierRun> earlier;
  if (!input.start_from.path.empty()) earlier.emplace(input, fixed_parameters(parameters));
  solver.start(earlier ? &*earlier : nullptr);
  review_step_levels();
  examine_start();
  if (earlier) earlier->report(console);
  for (const std::string &doubt : solver.integrator().doubts()) console.warning(doubt);
}

void Simulation::examine_start() {
  check_sample_points(solver.space(), input.output);
  describe();
  suggest_local_steps();
  for (const std::string &warning : parameters.warnings) console.warning(warning);
  const double longest_step = std::ldexp(solver.integrator().step_size(), solver.space().mesh.top_step_level());
  const double duration = std::min(input.end_time, longest_step * input.max_steps.value_or(LONG_MAX));
  if (const std::string doubt = input.problem.equilibrium ? doubt_of_equilibrium(solver.space(), duration) : "";
      !doubt.empty())
    console.warning(doubt);
  check_workload(input, parameters, progress.time, solver.integrator().step_size(), console);
}

bool Simulation::restore(const Folder &place) {
  const int values_per_cell =
      power(input.problem.scheme.degree + 1, input.mesh.dim) * input.problem.physics->variables.n_named();
  Checkpoint checkpoint = read_checkpoint(place, fixed_parameters(parameters), input.mesh, values_per_cell, console);
  const bool newest_is_damaged = checkpoint.is_previous;
  take_over_averages(input.output.averages, checkpoint, console);
  progress = checkpoint.progress;
  if (!has_reached(end_time, progress.time))
    throw bad_input(
        fmt::format("Time/End is {:g}, but the checkpoint is already at t = {:.8g}.", input.end_time, progress.time));
  if (has_reached(progress.time, end_time)) end_time = progress.time;
  solver.resume(std::move(checkpoint));
  if (input.problem.scheme.local_steps)
    cells_by_step_level = solver.space().mesh.cells_by_step_level();
  else
    progress.pacing.levels_hold_until = 0;
  // A checkpoint from before local steps has counted none of this.
  if (progress.pacing.short_steps == 0) {
    progress.pacing.short_steps = progress.steps;
    progress.pacing.plain_node_steps = static_cast<double>(progress.node_steps);
  }
  examine_start();
  warn_of_namesake(place, parameters.file.path, console);
  console.line(fmt::format("Resuming at t = {:.8g}, after step {}.", progress.time, progress.steps));
  return newest_is_damaged;
}

void Simulation::save_checkpoint() {
  if (last_checkpoint_step == progress.steps && !is_finished()) return;
  account_for_time();
  timed(results->seconds, [&] {
    results->flush_to_disk();
    write_checkpoint(*folder, fixed_parameters(parameters), progress, solver.space(), solver.solution().u,
                     input.output.averages.quantities, solver.sums);
  });
  last_checkpoint_step = progress.steps;
}

double Simulation::stop_request() const {
  const auto &limit = input.output.wall_time;
  return limit && seconds_since_start() > *limit ? out_of_wall_time : stop_signal();
}

void Simulation::stop(double request) {
  save_checkpoint();
  // After the checkpoint, so that resuming drops this frame and the results are those of an unbroken run.
  results->write_frame(solver.space(), solver.solution(), solver.sums);
  const std::string cause = request == out_of_wall_time
                                ? "the wall-time limit"
                                : fmt::format("the signal '{}'", strsignal(static_cast<int>(request)));
  const std::string message = fmt::format(
      "Stopped by {} at t = {:.8g}. A checkpoint is written: continue with --resume.", cause, progress.time);
  conclude("stopped", message);
  throw Failure(ExitCode::stopped, message);
}

/// Brings the totals of the whole run up to date with this process's clocks and counters.
void Simulation::account_for_time() {
  timings.output = results->seconds;
  timings.stepping = loop_clock.seconds() - timings.output;
  progress.stepping_seconds = at_start.stepping_seconds + timings.stepping;
  progress.core_seconds = at_start.core_seconds + timings.stepping * mpi::size();
  progress.face_exchanges = at_start.face_exchanges + timings.sweeps.exchanges;
  progress.rejected_steps = at_start.rejected_steps + timings.sweeps.rejected_steps;
}

Summary Simulation::conclude(const std::string &status, const std::string &message) {
  account_for_time();
  Summary summary;
  summary.status = status;
  summary.message = message;
  summary.progress = progress;
  summary.timings = timings;
  summary.cells = solver.space().mesh.n_cells();
  summary.nodes = solver.n_nodes();
  summary.ranks = mpi::size();
  summary.cells_by_step_level = cells_by_step_level;
  summary.peak_memory = mpi::max(peak_memory());
  summary.final_memory = mpi::max(present_memory());
  summary.variables = input.problem.physics->variables.conserved_names;
  if (input.is_exact) summary.errors = errors(solver.space(), solver.solution().u, *input.initial_state, progress.time);
  if (const std::string fault = mpi::first_nonempty(input.is_exact ? input.initial_state->fault : ""); !fault.empty()) {
    console.warning("No errors are given, since the exact solution is not valid. " + fault);
    summary.errors.clear();
  }
  const std::vector<double> traffic =
      mpi::sum({static_cast<double>(timings.sweeps.messages), static_cast<double>(timings.sweeps.bytes)});
  summary.timings.sweeps.messages = std::lround(traffic[0]);
  summary.timings.sweeps.bytes = std::lround(traffic[1]);
  mpi::on_root([&] { replace_file(*folder / file_names::summary, summary.to_json()); });
  if (is_steady) console.line(fmt::format("The flow is steady: its residual has fallen to {:.2g}.", progress.residual));
  summary.print(console);
  if (input.problem.physics->diffusion.is_active)
    console.line("\nThe last step was " + what_sets_the_step(solver.solution().survey) + ".");
  if (message.empty()) suggest_local_steps();
  console.line(input.output.vtu ? "\nOpen " + (*folder / file_names::collection).string() + " in ParaView."
                                : "\nThe results are in " + folder->path.string() + ".");
  return summary;
}

void Simulation::describe() const {
  const SchemeSettings &scheme = input.problem.scheme;
  const int levels = input.adaptation.levels;
  console.line(fmt::format("crkfr {}: {}", CRKFR_VERSION, parameters.file.path.string()));
  console.line(fmt::format("  system   {} in {}D, to t = {:g}", input.system_name, input.mesh.dim, input.end_time));
  console.line(fmt::format("  scheme   {} of degree {}, {}, {} flux{}",
                           scheme.method == Method::crkfr ? "cRKFR" : "RKFR", scheme.degree, scheme.tableau->name,
                           scheme.flux, scheme.entropy_guard ? ", entropy guard" : ""));
  console.line(fmt::format("  limiter  blending up to {:g}, positivity {}", scheme.max_blending,
                           scheme.positivity ? "on" : "off"));
  console.line(fmt::format("  mesh     {} cells, {} nodes, {}{}", solver.space().mesh.n_cells(), solver.n_nodes(),
                           solver.space().batches.curved ? "curved" : "Cartesian",
                           levels > 0 ? fmt::format(", adaptive to level {}", levels) : ""));
  if (input.problem.physics->diffusion.is_active)
    console.line("  step     " + what_sets_the_step(solver.solution().survey));
  if (scheme.local_steps) console.line("  levels   " + describe_step_levels(cells_by_step_level));
  console.line(fmt::format("  machine  {} {} with {} SIMD lanes{}", mpi::size(), mpi::size() == 1 ? "rank" : "ranks",
                           lanes, by_precision("", " in single precision")));
}

void Simulation::show_progress() {
  account_for_time();
  double done = (progress.time - at_start.time) / (input.end_time - at_start.time);
  if (input.max_steps)
    done = std::max(done, static_cast<double>(progress.steps - at_start.steps) /
                              static_cast<double>(*input.max_steps - at_start.steps));
  const double throughput = static_cast<double>(progress.node_steps - at_start.node_steps) / timings.stepping / 1e6;
  console.progress(fmt::format("{:3.0f}%  t = {:<8.4g} step {:<6} {:.1f}M node steps/s  {} left", 100 * done,
                               progress.time, progress.steps, throughput,
                               duration_text(loop_clock.seconds() * (1 - done) / done)));
}

}  // namespace crkfr
