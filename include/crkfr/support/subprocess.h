// Runs foreign code on untrusted input where it can do no harm.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace crkfr {

struct Allowance {
  double cpu_seconds, extra_bytes;
};

/// Runs `action` in a copy of this process, and returns its result or throws its Failure. Returns
/// none if it crashes, throws anything else or exceeds its allowance. It must not use MPI.
std::optional<std::string> run_in_subprocess(const std::function<std::string()> &action, Allowance allowance);

}  // namespace crkfr
