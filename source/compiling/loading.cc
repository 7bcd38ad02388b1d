#include "crkfr/compiling/loading.h"

#include "crkfr/compiling/library_cache.h"
#include "crkfr/compiling/toolchain.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"

#include <dlfcn.h>
#include <fmt/format.h>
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

/// Returns the library's bytes, and leaves it open in `library`.
std::string obtain(const std::string &source, int expected_seconds, const Notices &notices, void *&library) {
  const LibraryCache cache(toolchain_fingerprint() + source);
  std::string fault;
  if (const std::optional<std::string> kept = cache.fetch(); kept && (library = open_library(*kept, fault)))
    return *kept;
  notices.line(
      fmt::format("Compiling the system, which takes about {} s. Later runs start at once.", expected_seconds));
  std::string bytes = compile_library(source);
  if (const std::string reason = cache.store(bytes); !reason.empty())
    notices.warning("The compiled system is not kept, so the next run compiles it again: " + reason +
                    ". Name a folder of your own in CRKFR_CACHE.");
  return bytes;
}

}  // namespace

void *load_function(const std::string &source, const char *name, int expected_seconds, const Notices &notices) {
  static std::map<std::string, void *> libraries;
  void *&library = libraries[source];
  if (!library) {
    std::string bytes, fault;
    mpi::on_root([&] { bytes = obtain(source, expected_seconds, notices, library); });
    mpi::broadcast(bytes);
    if (!library) library = open_library(bytes, fault);
    if (fault = mpi::first_nonempty(fault); !fault.empty())
      throw Failure(ExitCode::internal, "The compiled system cannot be loaded: " + fault + ".");
  }
  return dlsym(library, name);
}

}  // namespace crkfr
