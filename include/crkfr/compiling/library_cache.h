// The user's folder of compiled code, and that which a package brings along. Nothing here is collective.
#pragma once

#include "crkfr/support/files.h"

#include <optional>

namespace crkfr {

class LibraryCache {
 public:
  /// The place of the library that `recipe` describes in full.
  explicit LibraryCache(const std::string &recipe);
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
  void make_folder() const;
  std::optional<std::string> read_sealed(const Path &path) const;
  std::string seal(const std::string &library) const;

  Path folder, file;
  std::string recipe_digest;
  int locks = -1;
};

}  // namespace crkfr
