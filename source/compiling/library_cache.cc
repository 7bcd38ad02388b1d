#include "crkfr/compiling/library_cache.h"

#include "crkfr/support/failure.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cstring>

namespace crkfr {
namespace {

/// Two unrelated checksums. They tell accidents, while the folder's owner keeps attacks out.
std::string digest(const std::string &bytes) {
  std::uint64_t fnv = 0xcbf29ce484222325;
  for (const unsigned char byte : bytes) fnv = (fnv ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}{:08x}", fnv, crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size()));
}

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

LibraryCache::LibraryCache(const std::string &recipe) : folder(cache_folder()), recipe_digest(digest(recipe)) {
  file = folder / (recipe_digest + ".system");
}

std::string LibraryCache::distrust() const {
  if (folder.empty()) return "neither CRKFR_CACHE nor HOME is set";
  if (!is_private(folder))
    return "'" + folder.string() + "' is not a folder that you own and that only you can write to";
  return {};
}

std::string LibraryCache::seal(const std::string &library) const { return digest(recipe_digest + library); }

std::optional<std::string> LibraryCache::fetch() const {
  if (!distrust().empty() || !is_private(file)) return std::nullopt;
  try {
    const std::string bytes = read_file(file, "compiled system", 1 << 28);
    const std::size_t length = recipe_digest.size();
    if (bytes.size() > length && bytes.compare(0, length, seal(bytes.substr(length))) == 0) return bytes.substr(length);
  } catch (const Failure &) {
    // It is then compiled again.
  }
  return std::nullopt;
}

std::string LibraryCache::store(const std::string &library) const {
  std::error_code ignored;
  if (!folder.empty() && std::filesystem::create_directories(folder, ignored))
    std::filesystem::permissions(folder, std::filesystem::perms::owner_all, ignored);
  if (std::string reason = distrust(); !reason.empty()) return reason;
  std::string aside = file.string() + ".XXXXXX";
  const int descriptor = mkstemp(aside.data());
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
