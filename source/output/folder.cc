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

std::vector<Path> numbered_files(const Path &folder, const std::string &stem, const std::string &ending,
                                 std::size_t first) {
  const std::regex numbered(stem + R"(_(\d{5,9})\.()" + ending + R"()(\.partial)?)");
  std::vector<Path> files;
  std::error_code ignored;
  for (const auto &entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (std::smatch match; std::regex_match(name, match, numbered) && std::stoul(match[1]) >= first)
      files.push_back(entry.path());
  }
  return files;
}

}  // namespace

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

std::string Folder::first_line(const std::string &name) const {
  std::string line;
  if (mpi::is_root()) std::getline(std::ifstream(path / name), line);
  mpi::broadcast(line);
  return line;
}

void Folder::refuse_to_replace(const std::vector<std::string> &names) const {
  for (const std::string &name : names)
    if (!first_line(name).empty())
      throw bad_input("The results would replace '" + (path / name).string() +
                      "', which no run wrote. Move that file. Or, unless you resume, choose another folder with "
                      "--output, or use --overwrite.");
}

void Folder::protect_contents(std::vector<std::string> results) const {
  if (holds_checkpoint())
    throw bad_input("The folder '" + path.string() +
                    "' holds a checkpoint. Use --resume to continue that run, or --overwrite to replace it.");
  if (first_line(file_names::parameters) == parameters_heading) return;
  // The user may have edited the parameters of an earlier run, or be sending the console here.
  const bool own_log = starts_with(first_line(file_names::log), "crkfr ");
  if (own_log && holds("history.csv")) return;
  results.insert(results.begin(), file_names::parameters);
  results.emplace_back(file_names::summary);
  if (!own_log) results.emplace_back(file_names::log);
  refuse_to_replace(results);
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

void Folder::remove(const std::vector<std::string> &names) const {
  for (const std::string &name : names) {
    mpi::on_root([&] { remove_file(path / name); });
    remove_partial(name);
  }
}

void Folder::remove_partial(const std::string &name) const {
  mpi::on_root([&] { remove_file(path / (name + ".partial")); });
}

bool Folder::holds_numbered(const std::string &stem, const std::string &ending) const {
  return mpi::any(mpi::is_root() && !numbered_files(path, stem, ending, 0).empty());
}

void Folder::remove_numbered(const std::string &stem, const std::string &ending, std::size_t first) const {
  mpi::on_root([&] {
    for (const Path &file : numbered_files(path, stem, ending, first)) remove_file(file);
  });
}

}  // namespace crkfr
