// Whether a run may start in a folder, and from what. All functions are collective.
#pragma once

#include "crkfr/input/case.h"
#include "crkfr/output/checkpoint.h"
#include "crkfr/output/folder.h"

namespace crkfr {

/// What to do about a checkpoint in the folder.
enum class Start { fresh, overwrite, resume };

/// Whether there is a checkpoint to resume from. Throws if there is none, but the results of a run that has ended.
bool find_checkpoint(const Folder &folder, Console &console);

/// Throws if a run from t = 0 would replace what the user may want to keep.
void protect_results(const Folder &folder, const Case &input, const Path &case_file, Start start, Console &console);

/// Warns if another case of the same name wrote the folder.
void warn_of_namesake(const Folder &folder, const Path &case_file, Console &console);

/// Those that the observers name.
std::vector<std::string> result_files(const Case &input);

}  // namespace crkfr
