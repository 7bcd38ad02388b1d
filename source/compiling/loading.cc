#include "crkfr/compiling/loading.h"

#include "crkfr/compiling/library_cache.h"
#include "crkfr/compiling/toolchain.h"
#include "crkfr/compiling/workshop.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

namespace crkfr {
namespace {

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

/// Fills in the libraries that are empty. On the root alone.
void compile_missing(const std::vector<std::string> &sources, const std::vector<int> &cores, const Notices &notices,
                     std::vector<std::string> &libraries) {
  std::vector<std::string> missing;
  for (std::size_t i = 0; i < sources.size(); ++i)
    if (libraries[i].empty()) missing.push_back(sources[i]);
  notices.line("Compiling the system for this kind of run. Later ones start at once.");
  CompiledLibraries compiled = compile_libraries(missing, cores);
  auto next = compiled.libraries.begin();
  for (std::string &library : libraries)
    if (library.empty()) library = std::move(*next++);
  if (!compiled.obstacle.empty())
    notices.warning("The compiled system is not kept, so the next run compiles it again: " + compiled.obstacle +
                    ". Name a folder of your own in CRKFR_CACHE.");
}

/// They are empty but on the root. Collective.
std::vector<std::string> obtain(const std::vector<std::string> &sources, const Notices &notices) {
  std::vector<std::string> libraries(sources.size());
  bool lacks_any = false;
  for (std::size_t i = 0; i < sources.size() && mpi::is_root(); ++i) {
    libraries[i] = LibraryCache(toolchain_fingerprint() + sources[i]).fetch().value_or("");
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
