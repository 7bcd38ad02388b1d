// What the machine has to offer, and what it asks of the run.
#pragma once

#include <filesystem>

namespace crkfr {

/// The bytes that one rank may use: the least over all ranks. Collective.
double memory_per_rank();
/// The least limit on memory among the control groups in a list like /proc/self/cgroup and those
/// above them, or infinity. Queues and containers set these.
double control_group_limit(const std::filesystem::path &list, const std::filesystem::path &mount);
/// The most that this rank has used so far.
double peak_memory();
double present_memory();
/// Hands back to the system what the C library keeps of freed memory.
void release_free_memory();

/// The wall time since the first call, which the program makes first of all.
double seconds_since_start();

/// From now on, SIGTERM, SIGINT and SIGUSR1 are noted and do not end the process.
void catch_stop_signals();
/// The number of the signal that was noted, or 0.
int stop_signal();

}  // namespace crkfr
