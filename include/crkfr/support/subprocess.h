// Runs foreign code on untrusted input where it can do no harm.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace crkfr {

struct Allowance {
  double cpu_seconds, extra_bytes;
  /// Whether a signal to stop the run ends the job, and with it the program.
  bool heeds_signals = false;
};

/// A plain function, since it runs in a copy of the program as that was at its start.
using Job = std::string (*)(const std::vector<std::string> &arguments);

/// Starts the process that forks for each job. Call it before MPI starts: on some networks, a later
/// fork damages the memory that MPI has registered. It ends with this process, and so do its jobs.
void start_sandbox();

/// Returns the job's result or throws its Failure. Returns none if it crashes, throws anything else or
/// exceeds its allowance. The job must not use MPI.
std::optional<std::string> run_in_subprocess(Job job, const std::vector<std::string> &arguments, Allowance allowance);

}  // namespace crkfr
