#include "crkfr/support/subprocess.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/machine.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <cstring>
#include <fstream>

namespace crkfr {
namespace {

/// One end of a pair of sockets. Its functions return false once the other end has gone.
struct Line {
  bool send(const void *data, std::size_t size) const {
    return repeat(size, [&](std::size_t done) {
      return ::send(socket, static_cast<const char *>(data) + done, size - done, MSG_NOSIGNAL);
    });
  }
  bool receive(void *data, std::size_t size) const {
    return repeat(size, [&](std::size_t done) { return read(socket, static_cast<char *>(data) + done, size - done); });
  }
  bool send(const std::string &text) const {
    const std::size_t size = text.size();
    return send(&size, sizeof(size)) && send(text.data(), size);
  }
  bool receive(std::string &text) const {
    std::size_t size = 0;
    if (!receive(&size, sizeof(size))) return false;
    text.resize(size);
    return receive(text.data(), size);
  }

  template <class Transfer>
  static bool repeat(std::size_t size, const Transfer &transfer) {
    for (std::size_t done = 0; done < size;) {
      const ssize_t count = transfer(done);
      if (count == 0 || (count < 0 && errno != EINTR)) return false;
      done += std::max<ssize_t>(count, 0);
    }
    return true;
  }

  int socket = -1;
  pid_t child = -1;
};

/// Runs `action` in a child, and returns the line to it, which has no socket if that fails.
template <class Action>
Line fork_to(const Action &action) {
  std::array<int, 2> ends = {-1, -1};
  const pid_t child = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0 ? fork() : -1;
  if (child < 0) return {};
  close(ends[child == 0 ? 0 : 1]);
  if (child > 0) return {ends[0], child};
  try {
    action(Line{ends[1]});
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

void hang_up(Line line) {
  // A later fork may hold the socket too.
  shutdown(line.socket, SHUT_RDWR);
  close(line.socket);
  while (line.child > 0 && waitpid(line.child, nullptr, 0) < 0 && errno == EINTR) continue;
}

void lower_limit(decltype(RLIMIT_AS) resource, double value) {
  const rlimit limit = {static_cast<rlim_t>(value), static_cast<rlim_t>(value)};
  setrlimit(resource, &limit);
}

void confine(Allowance allowance) {
  double pages = 0;
  if (std::ifstream("/proc/self/statm") >> pages) lower_limit(RLIMIT_AS, pages * getpagesize() + allowance.extra_bytes);
  lower_limit(RLIMIT_CPU, std::ceil(allowance.cpu_seconds));
  lower_limit(RLIMIT_CORE, 0);
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGILL}) std::signal(number, SIG_DFL);
}

/// Ends all that a job has started, and leaves the job itself a second to clear up.
void end_job(int) {
  std::signal(SIGTERM, SIG_IGN);
  std::signal(SIGALRM, [](int) { kill(0, SIGKILL); });
  kill(0, SIGTERM);
  alarm(1);
}

void end_with_parent() {
  if (setpgid(0, 0) != 0) return;
  std::signal(SIGTERM, end_job);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
}

struct Request {
  Job job;
  Allowance allowance;
  std::size_t n_arguments;
};

/// The result or the message, and then an exit code in one byte.
std::string reply_of(Job job, const std::vector<std::string> &arguments) {
  try {
    return job(arguments) + static_cast<char>(ExitCode::success);
  } catch (const Failure &failure) {
    return std::string(failure.what()) + static_cast<char>(failure.code);
  }
}

void serve(Line program) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // A launcher waits until nobody holds the program's output.
  const int nowhere = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    if (stream != program.socket) dup2(nowhere, stream);
  for (Request request = {}; program.receive(&request, sizeof(request));) {
    std::vector<std::string> arguments(request.n_arguments);
    for (std::string &argument : arguments) program.receive(argument);
    const Line worker = fork_to([&](Line server) {
      close(program.socket);
      end_with_parent();
      confine(request.allowance);
      server.send(reply_of(request.job, arguments));
    });
    if (worker.socket < 0) return;
    std::string reply;
    if (!worker.receive(reply)) reply.clear();
    hang_up(worker);
    program.send(reply);
  }
}

/// A program that starts MPI by itself gets it at its first job.
Line sandbox() {
  static const struct Server {
    ~Server() { hang_up(line); }
    Line line = fork_to(serve);
  } server;
  return server.line;
}

void wait_for_reply_or_signal() {
  constexpr int milliseconds = 50;
  for (pollfd reply = {sandbox().socket, POLLIN, 0}; stop_signal() == 0;)
    if (poll(&reply, 1, milliseconds) > 0) return;
  kill(sandbox().child, SIGKILL);
  throw Failure(ExitCode::stopped, "Stopped before the first step.");
}

}  // namespace

void start_sandbox() {
  // Only the root reads files.
  for (const char *name : {"PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_RANK"})
    if (const char *rank = std::getenv(name); rank && std::strcmp(rank, "0") != 0) return;
  sandbox();
}

std::optional<std::string> run_in_subprocess(Job job, const std::vector<std::string> &arguments, Allowance allowance) {
  const Request request = {job, allowance, arguments.size()};
  bool is_sent = sandbox().send(&request, sizeof(request));
  for (const std::string &argument : arguments) is_sent = is_sent && sandbox().send(argument);
  if (is_sent && allowance.heeds_signals) wait_for_reply_or_signal();
  std::string reply;
  if (!is_sent || !sandbox().receive(reply))
    throw Failure(ExitCode::internal, "Cannot start a process to read the file in. Check the limit on processes.");
  if (reply.empty()) return std::nullopt;
  const auto code = static_cast<ExitCode>(reply.back());
  reply.pop_back();
  if (code != ExitCode::success) throw Failure(code, reply);
  return reply;
}

}  // namespace crkfr
