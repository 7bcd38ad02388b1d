#include "crkfr/support/machine.h"

#include "crkfr/support/mpi.h"
#include "crkfr/support/stopwatch.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <fstream>

namespace crkfr {
namespace {

volatile std::sig_atomic_t noted_signal = 0;

/// getrusage would count the memory of the program that started this one, such as Python's.
double bytes_in_status(const std::string &label) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;)
    if (double kilobytes = 0; word == label && status >> kilobytes) return 1024 * kilobytes;
  return 0;
}

}  // namespace

double control_group_limit(const std::filesystem::path &list, const std::filesystem::path &mount) {
  double limit = HUGE_VAL;
  std::ifstream groups(list);
  // A line is "number:controllers:/group". Version 2 has one, with no controllers.
  for (std::string number, controllers, name;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, name);) {
    const bool version_2 = controllers.empty();
    if (!version_2 && ("," + controllers + ",").find(",memory,") == std::string::npos) continue;
    for (auto group = std::filesystem::path(name).relative_path();; group = group.parent_path()) {
      const auto file = version_2 ? mount / group / "memory.max" : mount / "memory" / group / "memory.limit_in_bytes";
      if (double bytes = 0; std::ifstream(file) >> bytes) limit = std::min(limit, bytes);
      if (group.empty()) break;
    }
  }
  return limit;
}

double memory_per_rank() {
  const double installed = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  rlimit limit = {};
  getrlimit(RLIMIT_AS, &limit);
  const double share =
      std::min(installed, control_group_limit("/proc/self/cgroup", "/sys/fs/cgroup")) / mpi::ranks_on_this_machine();
  return -mpi::max(-std::min(share, static_cast<double>(limit.rlim_cur)));
}

double peak_memory() { return bytes_in_status("VmHWM:"); }
double present_memory() { return bytes_in_status("VmRSS:"); }

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

double seconds_since_start() {
  static const Stopwatch clock;
  return clock.seconds();
}

void catch_stop_signals() {
  struct sigaction action = {};
  action.sa_handler = [](int number) { noted_signal = number; };
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) sigaction(number, &action, nullptr);
  // A limit on file size is then an error of the write, and a closed pipe does not end a run.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

int stop_signal() { return noted_signal; }

}  // namespace crkfr
