#include "crkfr/compiling/library_cache.h"

#include "crkfr/compiling/toolchain.h"
#include "crkfr/support/failure.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

namespace crkfr {
namespace {

Path cache_folder() {
  for (const auto &[variable, below] :
       {std::pair("CRKFR_CACHE", ""), {"XDG_CACHE_HOME", "crkfr/systems"}, {"HOME", ".cache/crkfr/systems"}})
    if (const char *value = std::getenv(variable); value && *value != '\0') return Path(value) / below;
  return {};
}

bool is_private(const Path &path) {
  struct stat status = {};
  return stat(path.c_str(), &status) == 0 && status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

}  // namespace

LibraryCache::LibraryCache(const std::string &source)
    : recipe_digest(digest(toolchain_fingerprint() + source)),
      folder(cache_folder()),
      file(folder / (recipe_digest + ".system")) {}

LibraryCache::~LibraryCache() {
  if (locks >= 0) close(locks);
}

/// One byte of one file stands for each library. Where there are no locks, jobs may do the same work twice.
void LibraryCache::lock() {
  if (folder.empty()) return;
  std::error_code ignored;
  const Path own = folder.has_filename() ? folder : folder.parent_path();
  std::filesystem::create_directories(own.parent_path(), ignored);
  mkdir(own.c_str(), S_IRWXU);
  if (!distrust().empty()) return;
  locks = open((folder / "locks").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
  struct flock range = {};
  range.l_type = F_WRLCK;
  range.l_start = std::stol(recipe_digest.substr(0, 7), nullptr, 16);
  range.l_len = 1;
  fcntl(locks, F_OFD_SETLKW, &range);
}

std::string LibraryCache::distrust() const {
  if (folder.empty()) return "neither CRKFR_CACHE nor HOME is set";
  if (!is_private(folder))
    return "'" + folder.string() + "' is not a folder that you own and that only you can write to";
  return {};
}

std::string LibraryCache::seal(const std::string &library) const { return digest(recipe_digest + library); }

std::optional<std::string> LibraryCache::fetch() const {
  // What lies beside the program's own library deserves the same trust.
  if (const Path shipped = library_folder() / "crkfr-systems" / file.filename(); file_exists(shipped))
    return read_sealed(shipped);
  return distrust().empty() && is_private(file) ? read_sealed(file) : std::nullopt;
}

std::optional<std::string> LibraryCache::read_sealed(const Path &path) const {
  try {
    const std::string bytes = read_file(path, "compiled system", 1 << 28);
    const std::size_t length = recipe_digest.size();
    if (bytes.size() > length && bytes.compare(0, length, seal(bytes.substr(length))) == 0) return bytes.substr(length);
  } catch (const Failure &) {
    // It is then compiled again.
  }
  return std::nullopt;
}

std::string LibraryCache::store(const std::string &library) const {
  std::error_code ignored;
  if (std::string reason = distrust(); !reason.empty()) return reason;
  std::string aside = file.string() + ".XXXXXX";
  const int descriptor = mkostemp(aside.data(), O_CLOEXEC);
  if (descriptor < 0) return fmt::format("'{}' cannot be written to ({})", folder.string(), std::strerror(errno));
  close(descriptor);
  try {
    OutputFile output(aside, OutputFile::keep);
    output.append(seal(library) + library);
    output.close();
    rename_file(aside, file);
    return {};
  } catch (const Failure &failure) {
    std::filesystem::remove(aside, ignored);
    return failure.what();
  }
}

}  // namespace crkfr
