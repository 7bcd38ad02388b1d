// The ways in which a run ends early.
#pragma once

#include <stdexcept>
#include <string>

namespace crkfr {

enum class ExitCode { success = 0, internal = 1, bad_input = 2, inadmissible = 3, cannot_write = 4, stopped = 5 };

/// An error with a message for the user. All ranks throw it together: see `mpi::collectively`.
struct Failure : std::runtime_error {
  Failure(ExitCode exit_code, const std::string &message) : std::runtime_error(message), code(exit_code) {}
  ExitCode code;
};

inline Failure bad_input(const std::string &message) { return {ExitCode::bad_input, message}; }

}  // namespace crkfr
