#include "crkfr/compiling/loading.h"

#include "crkfr/compiling/library_cache.h"
#include "crkfr/compiling/toolchain.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/subprocess.h"
#include "crkfr/support/text.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <future>
#include <utility>

namespace crkfr {
namespace {

constexpr Allowance compiler_allowance = {1800, 16e9, true};

/// From memory, so that the ranks need not share a disk, and nobody can change the bytes after they were checked. The
/// descriptor stays open, since the loader knows a library by its path.
void *open_library(const std::string &bytes, std::string &fault) {
  const int descriptor = memfd_create("crkfr-system", MFD_CLOEXEC);
  const bool is_written =
      descriptor >= 0 && write(descriptor, bytes.data(), bytes.size()) == static_cast<ssize_t>(bytes.size());
  void *library = is_written ? dlopen(fmt::format("/proc/self/fd/{}", descriptor).c_str(), RTLD_NOW) : nullptr;
  if (!library) fault = is_written ? dlerror() : "there is no room for it";
  return library;
}

/// Those to which any rank is bound. The others lend theirs to the root. Collective.
std::vector<int> cores_of_all_ranks() {
  cpu_set_t own;
  CPU_ZERO(&own);
  sched_getaffinity(0, sizeof(own), &own);
  std::vector<double> is_used(CPU_SETSIZE);
  for (int core = 0; core < CPU_SETSIZE; ++core) is_used[core] = CPU_ISSET(core, &own) ? 1 : 0;
  is_used = mpi::max(is_used);
  std::vector<int> cores;
  for (int core = 0; core < CPU_SETSIZE; ++core)
    if (is_used[core] > 0) cores.push_back(core);
  return cores;
}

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

/// The library, and why it is not kept. What another job is compiling, it waits for.
std::string compile_once(const std::string &source) {
  LibraryCache cache(source);
  cache.lock();
  if (const std::optional<std::string> kept = cache.fetch()) return with_length(*kept) + with_length("");
  const std::string library = compile_library(source);
  return with_length(library) + with_length(cache.store(library));
}

/// Compiles several libraries at once, in a process of its own. Takes the sources, and then the cores.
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

/// Fills in the libraries that are empty. On the root alone.
void compile_missing(const std::vector<std::string> &sources, const std::vector<int> &cores, const Notices &notices,
                     std::vector<std::string> &libraries) {
  notices.line("Compiling the system for this kind of run. Later ones start at once.");
  check_headers();
  std::vector<std::string> arguments;
  for (std::size_t i = 0; i < sources.size(); ++i)
    if (libraries[i].empty()) arguments.push_back(sources[i]);
  arguments.push_back(fmt::format("{}", fmt::join(cores, " ")));
  const std::optional<std::string> reply = run_in_subprocess(compile_all, arguments, compiler_allowance);
  if (!reply) throw Failure(ExitCode::internal, "The process that compiles this run was stopped.");
  std::string_view rest = *reply;
  std::string obstacle;
  for (std::string &library : libraries) {
    if (!library.empty()) continue;
    library = take_with_length(rest);
    obstacle = std::max(obstacle, take_with_length(rest));
  }
  if (!obstacle.empty())
    notices.warning("The compiled system is not kept, so the next run compiles it again: " +
                    obstacle.substr(0, obstacle.find_last_not_of('.') + 1) +
                    ". Name a folder of your own in CRKFR_CACHE.");
}

/// They are empty but on the root. Collective.
std::vector<std::string> obtain(const std::vector<std::string> &sources, const Notices &notices) {
  std::vector<std::string> libraries(sources.size());
  bool lacks_any = false;
  for (std::size_t i = 0; i < sources.size() && mpi::is_root(); ++i) {
    libraries[i] = LibraryCache(sources[i]).fetch().value_or("");
    lacks_any = lacks_any || libraries[i].empty();
  }
  if (!mpi::any(lacks_any)) return libraries;
  const std::vector<int> cores = cores_of_all_ranks();
  std::exception_ptr failure;
  try {
    if (mpi::is_root()) compile_missing(sources, cores, notices, libraries);
  } catch (const Failure &) {
    failure = std::current_exception();
  }
  mpi::sleep_until_all_arrive();
  mpi::collectively([&] {
    if (failure) std::rethrow_exception(failure);
  });
  return libraries;
}

}  // namespace

std::vector<void *> load_functions(const std::vector<std::string> &sources, const Notices &notices) {
  static std::map<std::string, void *> loaded;
  std::vector<std::string> wanted;
  for (const std::string &source : sources)
    if (loaded.count(source) == 0 && std::count(wanted.begin(), wanted.end(), source) == 0) wanted.push_back(source);
  std::vector<std::string> libraries = wanted.empty() ? wanted : obtain(wanted, notices);
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    std::string fault;
    mpi::broadcast(libraries[i]);
    void *library = open_library(libraries[i], fault);
    if (fault = mpi::first_nonempty(fault); !fault.empty())
      throw Failure(ExitCode::internal, "The compiled system cannot be loaded: " + fault + ".");
    loaded[wanted[i]] = dlsym(library, "crkfr_entry");
  }
  std::vector<void *> functions(sources.size());
  std::transform(sources.begin(), sources.end(), functions.begin(),
                 [](const std::string &source) { return loaded.at(source); });
  return functions;
}

}  // namespace crkfr
