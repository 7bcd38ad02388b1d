// The user's folder of compiled systems. Nothing here is collective.
#pragma once

#include "crkfr/support/files.h"

#include <optional>

namespace crkfr {

class LibraryCache {
 public:
  /// The place of the library that `recipe` describes in full.
  explicit LibraryCache(const std::string &recipe);

  /// None if it is not there, is damaged, or could have been put there by someone else.
  std::optional<std::string> fetch() const;
  /// Returns why it cannot be kept, if it cannot. Of two jobs that store together, the later one's stays.
  std::string store(const std::string &library) const;

 private:
  std::string distrust() const;
  std::string seal(const std::string &library) const;

  Path folder, file;
  std::string recipe_digest;
};

}  // namespace crkfr
