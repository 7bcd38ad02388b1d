#include "crkfr/support/machine.h"

#include "crkfr/support/mpi.h"
#include "crkfr/support/stopwatch.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <fstream>

namespace crkfr {
namespace {

volatile std::sig_atomic_t noted_signal = 0;

void note_signal(int number) { noted_signal = number; }

/// Queues and containers limit memory through the process's control group or one above it.
double apply_control_groups(double limit) {
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (line.rfind("0::/", 0) != 0) continue;
    for (std::filesystem::path group = line.substr(4);; group = group.parent_path()) {
      if (double bytes = 0; std::ifstream("/sys/fs/cgroup" / group / "memory.max") >> bytes)
        limit = std::min(limit, bytes);
      if (group.empty()) break;
    }
  }
  return limit;
}

}  // namespace

double memory_per_rank() {
  const double installed = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  rlimit limit = {};
  getrlimit(RLIMIT_AS, &limit);
  const double share = apply_control_groups(installed) / mpi::ranks_on_this_machine();
  return -mpi::max(-std::min(share, static_cast<double>(limit.rlim_cur)));
}

double peak_memory() {
  rusage usage = {};
  getrusage(RUSAGE_SELF, &usage);
  return 1024. * static_cast<double>(usage.ru_maxrss);
}

double seconds_since_start() {
  static const Stopwatch clock;
  return clock.seconds();
}

void catch_stop_signals() {
  struct sigaction action = {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) sigaction(number, &action, nullptr);
  // A limit on file size is then an error of the write, and a closed pipe does not end a run.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

int stop_signal() { return noted_signal; }

}  // namespace crkfr
