#include "crkfr/support/subprocess.h"

#include "crkfr/support/failure.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <cstring>
#include <fstream>

namespace crkfr {
namespace {

void lower_limit(decltype(RLIMIT_AS) resource, double value) {
  const rlimit limit = {static_cast<rlim_t>(value), static_cast<rlim_t>(value)};
  setrlimit(resource, &limit);
}

void confine(Allowance allowance) {
  double pages = 0;
  if (std::ifstream("/proc/self/statm") >> pages) lower_limit(RLIMIT_AS, pages * getpagesize() + allowance.extra_bytes);
  lower_limit(RLIMIT_CPU, std::ceil(allowance.cpu_seconds));
  lower_limit(RLIMIT_CORE, 0);
  // MPI's handlers would report a crash as the run's.
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGILL}) std::signal(number, SIG_DFL);
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
}

/// The reply is an exit code in one byte, then the result or the message.
[[noreturn]] void serve(const std::function<std::string()> &action, int pipe_end) {
  std::string reply;
  try {
    reply = static_cast<char>(ExitCode::success) + action();
  } catch (const Failure &failure) {
    reply = static_cast<char>(failure.code) + std::string(failure.what());
  } catch (...) {
    _exit(1);
  }
  FILE *stream = fdopen(pipe_end, "wb");
  _exit(stream && std::fwrite(reply.data(), 1, reply.size(), stream) == reply.size() && std::fclose(stream) == 0 ? 0
                                                                                                                 : 1);
}

}  // namespace

std::optional<std::string> run_in_subprocess(const std::function<std::string()> &action, Allowance allowance) {
  std::array<int, 2> ends = {};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0)
    throw Failure(ExitCode::internal, std::string("Cannot start a process: ") + std::strerror(errno) + ".");
  if (child == 0) {
    close(ends[0]);
    confine(allowance);
    serve(action, ends[1]);
  }
  close(ends[1]);
  std::string reply;
  std::array<char, 1 << 16> block;
  for (ssize_t count = 0; (count = read(ends[0], block.data(), block.size())) > 0;) reply.append(block.data(), count);
  close(ends[0]);
  int status = 0;
  waitpid(child, &status, 0);
  if (status != 0 || reply.empty()) return std::nullopt;
  if (const auto code = static_cast<ExitCode>(reply[0]); code != ExitCode::success)
    throw Failure(code, reply.substr(1));
  return reply.substr(1);
}

}  // namespace crkfr
