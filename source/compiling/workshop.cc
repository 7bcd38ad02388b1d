#include "crkfr/compiling/workshop.h"

#include "crkfr/compiling/library_cache.h"
#include "crkfr/compiling/toolchain.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/subprocess.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sched.h>

#include <atomic>
#include <future>
#include <utility>

namespace crkfr {
namespace {

constexpr Allowance compiler_allowance = {1800, 16e9, true};

/// Returns how many they are.
std::size_t move_to_cores(const std::string &list) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  for (const std::string &number : words_of(list)) CPU_SET(std::stoi(number), &cores);
  sched_setaffinity(0, sizeof(cores), &cores);
  return std::max(CPU_COUNT(&cores), 1);
}

std::string with_length(const std::string &text) { return std::to_string(text.size()) + " " + text; }

std::string take_with_length(std::string_view &rest) {
  const std::size_t start = rest.find(' ') + 1, length = std::stoul(std::string(rest.substr(0, start)));
  return std::string(std::exchange(rest, rest.substr(start + length)).substr(start, length));
}

/// The library, and why it is not kept.
std::string compile_once(const std::string &source) {
  LibraryCache cache(toolchain_fingerprint() + source);
  cache.lock();
  if (const std::optional<std::string> kept = cache.fetch()) return with_length(*kept) + with_length("");
  const std::string library = compile_library(source);
  return with_length(library) + with_length(cache.store(library));
}

/// Takes the sources, and then the cores.
std::string compile_all(const std::vector<std::string> &arguments) {
  std::vector<std::string> results(arguments.size() - 1);
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t i = next++; i < results.size(); i = next++) try {
        results[i] = compile_once(arguments[i]);
      } catch (const Failure &) {
        next = results.size();
        throw;
      }
  };
  std::vector<std::future<void>> workers(std::min(move_to_cores(arguments.back()), results.size()));
  for (std::future<void> &worker : workers) worker = std::async(std::launch::async, work);
  for (std::future<void> &worker : workers) worker.get();
  return fmt::format("{}", fmt::join(results, ""));
}

}  // namespace

CompiledLibraries compile_libraries(const std::vector<std::string> &sources, const std::vector<int> &cores) {
  check_headers();
  std::vector<std::string> arguments = sources;
  arguments.push_back(fmt::format("{}", fmt::join(cores, " ")));
  const std::optional<std::string> reply = run_in_subprocess(compile_all, arguments, compiler_allowance);
  if (!reply) throw Failure(ExitCode::internal, "The process that compiles this run was stopped.");
  CompiledLibraries result;
  for (std::string_view rest = *reply; !rest.empty();) {
    result.libraries.push_back(take_with_length(rest));
    result.obstacle = std::max(result.obstacle, take_with_length(rest));
  }
  return result;
}

}  // namespace crkfr
