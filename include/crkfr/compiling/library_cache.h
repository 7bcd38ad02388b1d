// The user's folder of compiled code, and that which a package brings along. Nothing here is collective.
#pragma once

#include "crkfr/support/files.h"

#include <optional>

namespace crkfr {

class LibraryCache {
 public:
  /// The place of the library that this program's toolchain makes of the source.
  explicit LibraryCache(const std::string &source);
  ~LibraryCache();
  LibraryCache(const LibraryCache &) = delete;
  LibraryCache &operator=(const LibraryCache &) = delete;

  /// None if it is not there, is damaged, or could have been put there by someone else.
  std::optional<std::string> fetch() const;
  /// Waits until no other job is at work on this library, and keeps the others waiting while the object lives.
  void lock();
  /// Returns why it cannot be kept, if it cannot.
  std::string store(const std::string &library) const;

 private:
  std::string distrust() const;
  std::optional<std::string> read_sealed(const Path &path) const;
  std::string seal(const std::string &library) const;

  std::string recipe_digest;
  Path folder, file;
  int locks = -1;
};

}  // namespace crkfr
