#include "crkfr/compiling/toolchain.h"

#include "built_with.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"
#include "header_digest.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/sha.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <set>

namespace crkfr {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_bytes = 1 << 28;

Path header_folder() {
  std::error_code ignored;
  const bool runs_where_built = fs::equivalent(library_folder(), built_with::build_folder, ignored);
  return runs_where_built ? Path(built_with::source_headers)
                          : (library_folder() / built_with::headers_from_library).lexically_normal();
}

/// No shell reads the words. Returns why it has failed.
std::string run_command(std::vector<std::string> arguments, const Path &log) {
  std::vector<char *> words(arguments.size() + 1, nullptr);
  std::transform(arguments.begin(), arguments.end(), words.begin(), [](std::string &word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return fmt::format("cannot be started ({})", std::strerror(error));
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (WIFEXITED(status) && WEXITSTATUS(status) == 0) return {};
  for (const std::string &line : split(read_file(log, "compiler's log", max_bytes), '\n'))
    if (line.find("error") != std::string::npos) return "has failed (" + shortened(line, 300) + ")";
  return "has failed, or was stopped";
}

}  // namespace

std::string digest(const std::string &bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> hash = {};
  SHA256(reinterpret_cast<const unsigned char *>(bytes.data()), bytes.size(), hash.data());
  return fmt::format("{:02x}", fmt::join(hash, ""));
}

std::string toolchain_fingerprint() {
  return fmt::format("{}\n{}\n{}\n", CRKFR_VERSION, built_with::flag_lines, built_with::header_digest);
}

Path library_folder() {
  Dl_info library = {};
  dladdr(reinterpret_cast<void *>(&library_folder), &library);
  std::error_code ignored;
  return fs::weakly_canonical(library.dli_fname, ignored).parent_path();
}

/// As cmake/header_digest.cmake does it.
void check_headers() {
  const Path top = header_folder() / "crkfr";
  std::string digests;
  for (const std::string &name : split(built_with::header_lines, '\n')) {
    if (!file_exists(top / name))
      throw bad_input("This run must be compiled once, but crkfr's headers are not in '" + top.string() +
                      "'. Install them with the program.");
    digests += digest(read_file(top / name, "header", max_bytes));
  }
  if (digest(digests) != built_with::header_digest)
    throw bad_input("This run must be compiled once, but the headers in '" + top.string() +
                    "' are not those that this program was built from. Build or install it again.");
}

std::string compile_library(const std::string &source) {
  const char *chosen = std::getenv("CRKFR_CXX");
  std::vector<std::string> command =
      chosen && *chosen != '\0' ? std::vector<std::string>{chosen} : split(built_with::compiler_lines, '\n');
  const std::string compiler = fmt::format("{}", fmt::join(command, " "));
  const TemporaryFolder scratch;
  const Path input = scratch.path / "system.cc", output = scratch.path / "system.so";
  replace_file(input, source);
  command.insert(command.end(), {input, "-shared", "-o", output, "-I", library_folder() / "precompiled"});
  command.insert(command.end(), {"-I", header_folder()});
  for (const std::string &flag : split(built_with::flag_lines, '\n')) command.push_back(flag);

  const std::string fault = run_command(command, scratch.path / "log");
  if (fault.empty()) return read_file(output, "compiled system", max_bytes);
  throw bad_input(fmt::format(
      "This run must be compiled once, but the compiler '{}' {}. It needs the headers of xsimd and Sacado too. Name "
      "another in CRKFR_CXX, or run the case with --check on a machine that has one and shares your cache.",
      compiler, fault));
}

}  // namespace crkfr
