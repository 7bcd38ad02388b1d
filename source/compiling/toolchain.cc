#include "crkfr/compiling/toolchain.h"

#include "built_with.h"
#include "crkfr/numerics/simd.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/files.h"
#include "crkfr/support/subprocess.h"
#include "crkfr/support/text.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <set>

namespace crkfr {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_bytes = 1 << 28;
constexpr Allowance compiler_allowance = {1800, 16e9};

/// Those of the source tree for a program that runs where it was built, and else the installed ones.
Path header_folder() {
  Dl_info library = {};
  dladdr(reinterpret_cast<void *>(&toolchain_fingerprint), &library);
  std::error_code ignored;
  const Path folder = fs::weakly_canonical(library.dli_fname, ignored).parent_path();
  if (fs::equivalent(folder, built_with::build_folder, ignored)) return built_with::source_headers;
  return (folder / built_with::headers_from_library).lexically_normal();
}

std::vector<std::string> flags() {
  std::vector<std::string> all = split(built_with::flag_lines, '\n');
  all.insert(all.end(), {"-shared", "-fPIC", "-fno-semantic-interposition", "-fvisibility-inlines-hidden", "-w"});
  if (is_single) all.emplace_back("-DCRKFR_SINGLE");
  return all;
}

/// A folder that only this user can enter, and that goes with the object.
struct ScratchFolder {
  ScratchFolder() {
    std::error_code error;
    std::string name = (fs::temp_directory_path(error) / "crkfr-XXXXXX").string();
    if (error || !mkdtemp(name.data()))
      throw Failure(ExitCode::cannot_write, "Cannot make a folder to compile the system in. Check TMPDIR.");
    path = name;
  }
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }

  Path path;
};

/// Takes the file for the command's messages, and then its words. No shell reads them. Returns why it has failed.
std::string run_command(const std::vector<std::string> &arguments) {
  std::vector<char *> words;
  for (auto word = arguments.begin() + 1; word != arguments.end(); ++word)
    words.push_back(const_cast<char *>(word->c_str()));
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, arguments[0].c_str(), O_WRONLY | O_CREAT,
                                   S_IRUSR | S_IWUSR);
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return fmt::format("cannot be started ({})", std::strerror(error));
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (WIFEXITED(status) && WEXITSTATUS(status) == 0) return {};
  for (const std::string &line : split(read_file(arguments[0], "compiler's log", max_bytes), '\n'))
    if (line.find("error") != std::string::npos) return "has failed (" + shortened(line, 300) + ")";
  return "has failed, or was stopped";
}

}  // namespace

std::string toolchain_fingerprint() {
  const Path top = header_folder() / "crkfr";
  std::set<Path> headers;
  std::error_code error;
  for (const char *folder : {"numerics", "equations", "kernels"})
    for (const fs::directory_entry &entry : fs::directory_iterator(top / folder, error))
      if (entry.path().extension() == ".h") headers.insert(entry.path());
  if (headers.empty())
    throw bad_input("This system is compiled when it is first used, but crkfr's headers are not in '" + top.string() +
                    "'. Install them with the program.");
  std::string text = fmt::format("{} {}\n", CRKFR_VERSION, lanes);
  for (const std::string &flag : flags()) text += flag + "\n";
  for (const Path &header : headers) text += read_file(header, "header", max_bytes);
  return text;
}

std::string compile_library(const std::string &source) {
  const char *chosen = std::getenv("CRKFR_CXX");
  const std::string compiler = chosen && *chosen != '\0' ? chosen : built_with::compiler;
  const ScratchFolder scratch;
  const Path input = scratch.path / "system.cc", output = scratch.path / "system.so";
  replace_file(input, source);
  std::vector<std::string> command = {scratch.path / "log", compiler, "-I", header_folder(), input, "-o", output};
  for (const std::string &flag : flags()) command.push_back(flag);
  const std::string fault = run_in_subprocess(run_command, command, compiler_allowance).value_or("was stopped");
  if (fault.empty()) return read_file(output, "compiled system", max_bytes);
  throw bad_input(fmt::format(
      "This system must be compiled once, but the compiler '{}' {}. It needs the headers of xsimd and Sacado too. Name "
      "another in CRKFR_CXX, or run the case with --check on a machine that has one and shares your cache.",
      compiler, fault));
}

}  // namespace crkfr
