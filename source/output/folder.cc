#include "crkfr/output/folder.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <regex>
#include <thread>

namespace crkfr {
namespace {

const std::string parameters_heading = "# The input of this run, with every default filled in.";

const std::string case_heading = "# It came from ";

std::string first_line(const Path &path) {
  std::string line;
  std::getline(std::ifstream(path), line);
  return line;
}

/// A user may have files of these names, in a folder whose runs never wrote any.
bool has_boundary_results(const Path &folder) {
  return starts_with(first_line(folder / file_names::forces), "t,step,F_x,F_y,");
}

void remove_frames(const Path &folder, std::size_t first, bool with_surfaces) {
  const std::regex frame_file(R"(solution_(\d{5,9})\.(pvtu|\d{4,9}\.vtu)(\.partial)?)"),
      surface_file(R"(surface_(\d{5,9})\.vtu(\.partial)?)");
  std::vector<Path> doomed;
  std::error_code ignored;
  for (const auto &entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (std::smatch match;
        (std::regex_match(name, match, frame_file) || (with_surfaces && std::regex_match(name, match, surface_file))) &&
        std::stoul(match[1]) >= first)
      doomed.push_back(entry.path());
  }
  for (const Path &path : doomed) remove_file(path);
}

Failure not_ours(const Path &file) {
  return bad_input("The results would replace '" + file.string() +
                   "', which no run wrote. Choose another folder with --output, or use --overwrite.");
}

Failure cannot_make(const Path &path, const std::string &cause) {
  return {ExitCode::cannot_write, fmt::format("Cannot make the folder '{}': {}.", path.string(), cause)};
}

void check_writable(const Path &path) {
  std::error_code error;
  Path existing = std::filesystem::absolute(path, error);
  while (existing.has_relative_path() && !std::filesystem::exists(std::filesystem::symlink_status(existing, error))) {
    if (error == std::errc::filename_too_long) throw cannot_make(path, error.message());
    existing = existing.parent_path();
  }
  if (!std::filesystem::is_directory(existing, error))
    throw cannot_make(path, "'" + existing.string() + "' is not a folder");
  if (access(existing.c_str(), W_OK | X_OK) != 0)
    throw cannot_make(path, "'" + existing.string() + "' cannot be written: " + std::strerror(errno));
}

}  // namespace

std::string file_names::frame(std::size_t number) { return fmt::format("solution_{:05}.pvtu", number); }

std::string file_names::surface(std::size_t number) { return fmt::format("surface_{:05}.vtu", number); }

std::string file_names::piece(std::size_t frame_number, int rank) {
  return fmt::format("solution_{:05}.{:04}.vtu", frame_number, rank);
}

Folder::Folder(Path directory) : Folder(std::move(directory), true) {}

Folder Folder::unopened(Path directory) { return {std::move(directory), false}; }

Folder::Folder(Path directory, bool opens) : path(std::move(directory)) {
  mpi::on_root([&] {
    if (!opens) return check_writable(path);
    std::error_code error;
    std::filesystem::create_directories(path, error);
    if (error) throw cannot_make(path, error.message());
    lock = std::make_unique<OutputFile>(path / ".lock", OutputFile::keep);
    // The ranks of a run that was just killed may take a moment to go.
    for (int attempt = 0; !lock->try_lock(); ++attempt) {
      if (attempt == 15)
        throw Failure(ExitCode::cannot_write,
                      "The folder '" + path.string() +
                          "' is in use by another run. Wait for it, or choose another with --output.");
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  });
}

bool Folder::holds(const std::string &name) const { return mpi::any(mpi::is_root() && file_exists(path / name)); }

void Folder::protect_boundary_results() const {
  mpi::on_root([&] {
    for (const char *name : {file_names::forces, file_names::surface_curves, file_names::surface_collection})
      if (!has_boundary_results(path) && !first_line(path / name).empty()) throw not_ours(path / name);
  });
}

void Folder::protect_contents() const {
  using namespace file_names;
  if (holds_checkpoint())
    throw bad_input("The folder '" + path.string() +
                    "' holds a checkpoint. Use --resume to continue that run, or --overwrite to replace it.");
  mpi::on_root([&] {
    if (first_line(path / parameters) == parameters_heading) return;
    // The user may have edited the parameters of an earlier run, or be sending the console here.
    const bool own_log = starts_with(first_line(path / file_names::log), "crkfr ");
    if (own_log && file_exists(path / history)) return;
    for (const char *name : {parameters, collection, history, probes, line, summary, file_names::log})
      if (!first_line(path / name).empty() && !(name == file_names::log && own_log)) throw not_ours(path / name);
  });
}

Path Folder::last_case() const {
  std::string line;
  if (std::ifstream file(path / file_names::parameters); mpi::is_root() && std::getline(file, line))
    std::getline(file, line);
  mpi::broadcast(line);
  return starts_with(line, case_heading) ? line.substr(case_heading.size()) : "";
}

void Folder::write_parameters(const std::string &text, const Path &case_file) const {
  mpi::on_root([&] {
    std::error_code ignored;
    std::string origin =
        std::filesystem::weakly_canonical(std::filesystem::absolute(case_file, ignored), ignored).string();
    // The name must stay a comment, and the file must stay text.
    if (!decode_text(origin) || origin.find('\n') != std::string::npos) origin.clear();
    replace_file(path / file_names::parameters,
                 parameters_heading + "\n" + (origin.empty() ? "" : case_heading + origin + "\n") + text);
  });
}

void Folder::remove_results() const {
  using namespace file_names;
  mpi::on_root([&] {
    // Checkpoints go first, so that a kill cannot leave one without the results that it continues.
    for (const char *name : {previous_checkpoint, checkpoint, history, probes, line, file_names::log})
      remove_file(path / name);
  });
  remove_results_after(0);
  mpi::on_root([&] {
    if (!has_boundary_results(path)) return;
    for (const char *name : {surface_collection, surface_curves, forces}) remove_file(path / name);
  });
}

void Folder::remove_results_after(std::size_t n_frames) const {
  using namespace file_names;
  mpi::on_root([&] {
    remove_file(path / summary);
    if (n_frames == 0) remove_file(path / collection);
    for (const std::string name : {checkpoint, collection, summary}) remove_file(path / (name + ".partial"));
    remove_frames(path, n_frames, has_boundary_results(path));
  });
}

}  // namespace crkfr
