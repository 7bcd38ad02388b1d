#include "crkfr/simulation/simulation.h"

#include "crkfr/gases/thermodynamics.h"
#include "crkfr/simulation/description.h"
#include "crkfr/simulation/equilibrium_check.h"
#include "crkfr/support/event_times.h"
#include "crkfr/support/machine.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

bool leaves_results(const Failure &failure, const Run &run) {
  return failure.code != ExitCode::cannot_write && run.solver.has_solution();
}

/// By the formulas at the origin, which all ranks and a resumed run agree on. They need not be valid there.
void calibrate_gas(const Case &input) {
  const Physics &physics = *input.problem.physics;
  if (!physics.gas || !input.initial_state) return;
  const SimdArray origin(3, Simd(0.));
  SimdArray state(physics.variables.size());
  input.initial_state->evaluate(origin.data(), 0, nullptr, state.data());
  input.initial_state->fault.clear();
  physics.gas->calibrate(state.data());
}

/// What comes before the run has a mesh.
const Case &prepared(const Case &input, Console &console) {
  load_code(
      input.problem, !input.mesh.cartesian_widths,
      {[&](const std::string &text) { console.line(text); }, [&](const std::string &text) { console.warning(text); }});
  calibrate_gas(input);
  if (const std::string doubt = check_equilibrium(input); !doubt.empty()) console.warning(doubt);
  return input;
}

/// The other parameter file of this name whose results are in the folder, if there is one.
Path namesake(const Folder &folder, const Path &case_file) {
  const Path last = folder.last_case();
  std::error_code ignored;
  const bool is_other =
      mpi::is_root() && last.stem() == case_file.stem() && !std::filesystem::equivalent(last, case_file, ignored);
  return mpi::any(is_other) ? last : Path();
}

std::string holds_results_of(const Folder &folder, const Path &other) {
  return "The folder '" + folder.path.string() + "' holds the results of another case of this name, '" +
         other.string() + "'.";
}

/// Warns if another case of the same name wrote the folder.
void warn_of_namesake(const Folder &folder, Run &run) {
  if (const Path other = namesake(folder, run.parameters.file.path); !other.empty())
    run.console.warning(holds_results_of(folder, other) + " This run takes it over.");
}

/// Whether there is a checkpoint to resume from. Throws if there is none, but the results of a run that has ended.
/// A job may be killed before its first checkpoint, and its script should still be able to resume.
bool find_checkpoint(const Folder &folder, Console &console) {
  if (folder.holds_checkpoint()) return true;
  const std::string missing = "There is no checkpoint in '" + folder.path.string() + "'";
  if (folder.holds(file_names::summary))
    throw bad_input(missing + ", only the results of a run that has ended. Leave out --resume to replace them.");
  console.warning(missing + ", so the run starts at t = 0.");
  return false;
}

/// Those that the observers name.
std::vector<std::string> result_files(const Case &input) {
  std::vector<std::string> names;
  for (const auto &[name, observer] : input.observers)
    for (const std::string &file : observer->files()) names.push_back(file);
  return names;
}

/// Throws if a run from t = 0 would replace what the user may want to keep.
void protect_results(const Folder &folder, Start start, Run &run) {
  const Case &input = run.input;
  std::error_code ignored;
  for (const char *name : {file_names::checkpoint, file_names::previous_checkpoint})
    if (mpi::any(mpi::is_root() && std::filesystem::equivalent(input.start_from.path, folder / name, ignored)))
      throw bad_input(
          input.start_from.where +
          ": this run would remove the checkpoint that it starts from. Choose another folder with --output.");
  if (start == Start::overwrite) return;
  folder.protect_contents(result_files(input));
  for (const auto &[name, observer] : input.observers) observer->protect(folder);
  // A case that is no longer there has probably been moved, and a folder that the user names is meant.
  const Path other = namesake(folder, run.parameters.file.path);
  if (input.output.directory_is_default && mpi::any(mpi::is_root() && file_exists(other)))
    throw bad_input(holds_results_of(folder, other) + " Choose another folder with --output, or use --overwrite.");
  warn_of_namesake(folder, run);
}

}  // namespace

void Simulation::step_to_end() {
  let_observers_look(Occasion::first);
  while (!state.ending) {
    Horizon horizon = {state.time()};
    for (const auto &[name, observer] : input.observers) observer->plan(state, horizon);
    state.take_step(horizon);
    let_observers_look(Occasion::after_step);
  }
}

/// If one fails, the others still look, so that a frame that is counted is also written.
void Simulation::let_observers_look(Occasion::Moment moment) {
  state.occasion = {moment};
  std::optional<Failure> first_failure;
  for (const auto &[name, observer] : input.observers) try {
      if (observer->is_due(state)) observer->look(state);
    } catch (const Failure &failure) {
      if (!leaves_results(failure, state)) throw;
      if (!first_failure) first_failure = failure;
    }
  const bool had_failed = state.ending && state.ending->status == "failed";
  if (first_failure && !had_failed) state.ending = {"failed", first_failure};
}

Summary Simulation::run(Start start) {
  prepare(start);
  try {
    step_to_end();
  } catch (const Failure &failure) {
    if (!leaves_results(failure, state)) throw;
    state.ending = {"failed", failure};
  }
  let_observers_look(Occasion::last);
  Summary summary = conclude();
  const std::optional<Failure> &failure = state.ending->failure;
  if (!failure) return summary;
  throw Failure(failure->code,
                summary.message + (summary.status == "failed" ? " The last good state is written." : ""));
}

Simulation::Simulation(const Case &given, const Parameters &parameters, Console &console, bool is_first)
    : state(prepared(given, console), parameters, console),
      input(given),
      set_up_start(is_first ? 0 : seconds_since_start()) {}

void Simulation::check(Start start) {
  if (start != Start::resume) start_afresh();
  const Folder place = Folder::unopened(input.output.directory);
  if (start == Start::resume && find_checkpoint(place, state.console)) {
    restore(place);
    return;
  }
  if (start == Start::resume) start_afresh();
  protect_results(place, start, state);
}

/// Nothing in the folder is touched until the input has proved sound.
void Simulation::prepare(Start start) {
  const Parameters &parameters = state.parameters;
  std::optional<Folder> &folder = state.folder;
  if (start == Start::resume) folder.emplace(input.output.directory);
  std::vector<std::string> stale;
  if (start == Start::resume && find_checkpoint(*folder, state.console)) {
    // Or the next write would keep the damaged one in place of the sound one.
    if (restore(*folder)) stale = {file_names::checkpoint};
  } else {
    start_afresh();
    if (!folder) folder.emplace(input.output.directory);
    protect_results(*folder, start, state);
    // Checkpoints go first, so that a kill cannot leave one without the results that it continues.
    stale = result_files(input);
    stale.insert(stale.begin(), {file_names::previous_checkpoint, file_names::checkpoint, file_names::log});
  }
  folder->write_parameters(parameters.text(false), parameters.file.path);
  stale.emplace_back(file_names::summary);
  folder->remove(stale);
  folder->remove_partial(file_names::checkpoint);
  state.console.open_log(*folder / file_names::log);
  for (const auto &[name, observer] : input.observers) observer->open(state);
  // The first report costs a step, which belongs to the set-up.
  if (state.progress.frame_times.empty()) state.solver.report(state.time());
  state.timings.set_up = seconds_since_start() - set_up_start;
  state.start_clock();
}

void Simulation::start_afresh() {
  std::optional<EarlierRun> earlier;
  if (!input.start_from.path.empty()) earlier.emplace(input, state.fixed_parameters());
  state.solver.start(earlier ? &*earlier : nullptr);
  examine_start();
  if (earlier) earlier->report(state.console);
}

bool Simulation::restore(const Folder &place) {
  const int values_per_cell =
      power(input.problem.scheme.degree + 1, input.mesh.dim) * input.problem.physics->variables.n_named();
  Checkpoint checkpoint = read_checkpoint(place, state.fixed_parameters(), input.mesh, values_per_cell, state.console);
  const bool newest_is_damaged = checkpoint.is_previous;
  state.progress = checkpoint.progress;
  if (!has_reached(state.end_time, state.time()))
    throw bad_input(
        fmt::format("Time/End is {:g}, but the checkpoint is already at t = {:.8g}.", input.end_time, state.time()));
  if (has_reached(state.time(), state.end_time)) state.end_time = state.time();
  state.solver.resume(std::move(checkpoint));
  for (const auto &[name, observer] : input.observers) observer->remember(state.progress.memories[name]);
  examine_start();
  warn_of_namesake(place, state);
  state.console.line(fmt::format("Resuming at t = {:.8g}, after step {}.", state.time(), state.progress.steps));
  return newest_is_damaged;
}

void Simulation::examine_start() {
  describe_start(state);
  for (const std::string &warning : state.parameters.warnings) state.console.warning(warning);
  for (const auto &[name, observer] : input.observers) observer->check(state);
}

Summary Simulation::conclude() {
  Summary summary = summary_of(state);
  for (const auto &[name, observer] : input.observers) observer->conclude(state, summary);
  mpi::on_root([&] { replace_file(*state.folder / file_names::summary, summary.to_json()); });
  describe_end(state, summary);
  return summary;
}

}  // namespace crkfr
