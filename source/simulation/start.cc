#include "crkfr/simulation/start.h"

#include "crkfr/observers/observer.h"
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
  folder.protect_contents(result_files(input));
  for (const auto &[name, observer] : input.observers) observer->protect(folder);
  // A case that is no longer there has probably been moved, and a folder that the user names is meant.
  const Path other = namesake(folder, case_file);
  if (input.output.directory_is_default && mpi::any(mpi::is_root() && file_exists(other)))
    throw bad_input(holds_results_of(folder, other) + " Choose another folder with --output, or use --overwrite.");
  warn_of_namesake(folder, case_file, console);
}

std::vector<std::string> result_files(const Case &input) {
  std::vector<std::string> names;
  for (const auto &[name, observer] : input.observers)
    for (const std::string &file : observer->files()) names.push_back(file);
  return names;
}

void warn_of_namesake(const Folder &folder, const Path &case_file, Console &console) {
  if (const Path other = namesake(folder, case_file); !other.empty())
    console.warning(holds_results_of(folder, other) + " This run takes it over.");
}

}  // namespace crkfr
