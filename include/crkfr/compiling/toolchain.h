// Compiles a library as the program itself was compiled.
#pragma once

#include <string>

namespace crkfr {

/// All but the source that decides what a library is: the flags, and the headers that a system includes.
std::string toolchain_fingerprint();

/// The bytes of the shared library. Throws bad input if there is no compiler, or if it fails.
std::string compile_library(const std::string &source);

}  // namespace crkfr
