// Preloaded into a program, it ends a process that forks once MPI has started, and reports the forks before that.
#include <dlfcn.h>
#include <pthread.h>

#include <cstdio>
#include <cstdlib>

namespace {

void before_fork() {
  const auto ask = reinterpret_cast<int (*)(int *)>(dlsym(RTLD_DEFAULT, "MPI_Initialized"));
  if (!ask) return;
  int has_started = 0;
  ask(&has_started);
  std::fputs(has_started ? "fork after MPI\n" : "fork before MPI\n", stderr);
  if (has_started) std::_Exit(99);
}

[[gnu::constructor]] void watch_forks() { pthread_atfork(before_fork, nullptr, nullptr); }

}  // namespace
