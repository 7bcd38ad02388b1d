// Compiles several libraries at once, in a process of its own. Nothing here is collective.
#pragma once

#include <string>
#include <vector>

namespace crkfr {

struct CompiledLibraries {
  std::vector<std::string> libraries;
  /// Why they are not in the cache, if they are not.
  std::string obstacle;
};

/// Uses the cores with these numbers. What another job is compiling, it waits for.
CompiledLibraries compile_libraries(const std::vector<std::string> &sources, const std::vector<int> &cores);

}  // namespace crkfr
