#include "crkfr/simulation/start.h"

#include "crkfr/support/event_times.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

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

}  // namespace

/// A job may be killed before its first checkpoint, and its script should still be able to resume.
bool find_checkpoint(const Folder &folder, Console &console) {
  if (folder.holds_checkpoint()) return true;
  const std::string missing = "There is no checkpoint in '" + folder.path.string() + "'";
  if (folder.holds(file_names::summary))
    throw bad_input(missing + ", only the results of a run that has ended. Leave out --resume to replace them.");
  console.warning(missing + ", so the run starts at t = 0.");
  return false;
}

void protect_results(const Folder &folder, const Case &input, const Path &case_file, Start start, Console &console) {
  std::error_code ignored;
  for (const char *name : {file_names::checkpoint, file_names::previous_checkpoint})
    if (mpi::any(mpi::is_root() && std::filesystem::equivalent(input.start_from.path, folder / name, ignored)))
      throw bad_input(
          input.start_from.where +
          ": this run would remove the checkpoint that it starts from. Choose another folder with --output.");
  if (start == Start::overwrite) return;
  folder.protect_contents();
  if (!input.output.forces.boundaries.empty()) folder.protect_boundary_results();
  // A case that is no longer there has probably been moved, and a folder that the user names is meant.
  const Path other = namesake(folder, case_file);
  if (input.output.directory_is_default && mpi::any(mpi::is_root() && file_exists(other)))
    throw bad_input(holds_results_of(folder, other) + " Choose another folder with --output, or use --overwrite.");
  warn_of_namesake(folder, case_file, console);
}

void take_over_averages(const AverageSettings &settings, Checkpoint &checkpoint, Console &console) {
  Progress &progress = checkpoint.progress;
  const bool has_averages = settings.quantities.size() > 0, begins_later = has_reached(settings.start, progress.time);
  if (!progress.averaged.is_open()) {
    if (has_averages && !begins_later)
      console.warning(
          fmt::format("The checkpoint holds no averages, so they begin at its time, t = {:.8g}.", progress.time));
    return;
  }
  const bool is_same = checkpoint.extras.averages == describe_averages(settings.quantities);
  if (is_same && has_reached(progress.averaged.start, settings.start)) {
    if (!has_reached(settings.start, progress.averaged.start))
      console.warning(fmt::format(
          "Output/Average from is {:.8g}, but the averages count from t = {:.8g}, where the checkpoint's began.",
          settings.start, progress.averaged.start));
    return;
  }
  if (!begins_later)
    throw bad_input(fmt::format(
        "The checkpoint holds the averages {} from t = {:.8g} on, and Output/Averages or Average from has changed. "
        "To drop them or begin anew, set Output/Average from = {} or later.",
        listed(checkpoint.extras.averages), progress.averaged.start, progress.time));
  progress.averaged = {};
  checkpoint.sums.clear();
}

void warn_of_namesake(const Folder &folder, const Path &case_file, Console &console) {
  if (const Path other = namesake(folder, case_file); !other.empty())
    console.warning(holds_results_of(folder, other) + " This run takes it over.");
}

}  // namespace crkfr
