// Compiles a library as the program itself was compiled. Nothing here is collective.
#pragma once

#include "crkfr/support/files.h"

namespace crkfr {

/// SHA-256, in hexadecimal.
std::string digest(const std::string &bytes);

/// All but the source that decides what a library is: the version, the flags and the headers.
std::string toolchain_fingerprint();

/// Where the program's own library lies.
Path library_folder();

/// Throws bad input unless the headers are those that the program was built from.
void check_headers();

/// The bytes of the shared library. Throws bad input if there is no compiler, or if it fails. It starts a process, so
/// it is for `run_in_subprocess`.
std::string compile_library(const std::string &source);

}  // namespace crkfr
