#include "crkfr/output/console.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace crkfr {
namespace {

bool writes_to_terminal() {
  // mpirun gives its ranks a terminal even when its own output goes to a file, so it must be told.
  if (const char *told = std::getenv("CRKFR_TERMINAL")) return std::string(told) == "1";
  return isatty(STDOUT_FILENO) != 0 && !std::getenv("OMPI_COMM_WORLD_RANK");
}

/// Plain lines come less often as a run goes on, so that one of days leaves a log that can be read.
double plain_interval(double elapsed) { return std::clamp(elapsed / 10, 2., 600.); }

constexpr std::size_t longest_message = 900;
constexpr const char *clear_line = "\r\033[K";

}  // namespace

Console::Console() : is_root(mpi::is_root()), is_terminal(writes_to_terminal()) {}

void Console::open_log(const Path &path) {
  mpi::on_root([&] {
    log = std::make_unique<OutputFile>(path, OutputFile::keep);
    log->append(std::exchange(unlogged, ""));
  });
}

void Console::record(const std::string &text) {
  try {
    if (log)
      log->append(text + "\n");
    else
      unlogged += text + "\n";
  } catch (const Failure &) {
    // The root cannot fail alone. A full disk stops the run at its next result.
  }
}

void Console::line(const std::string &text) { print(text, stdout); }

void Console::warning(const std::string &text) { print("Warning: " + shortened(text, longest_message), stderr); }
void Console::error(const std::string &text) { print("Error: " + shortened(text, longest_message), stderr); }

void Console::print(const std::string &text, FILE *stream) {
  if (!is_root) return;
  if (std::exchange(progress_is_shown, false)) std::fputs(clear_line, stdout);
  std::fflush(stdout);
  std::fputs((text + "\n").c_str(), stream);
  std::fflush(stream);
  record(text);
}

bool Console::wants_progress() const {
  return is_root && since_progress.seconds() > (is_terminal ? 0.2 : plain_interval(since_start.seconds()));
}

void Console::progress(const std::string &text) {
  since_progress.lap();
  if (!is_terminal) return line(text);
  std::fputs((clear_line + text).c_str(), stdout);
  std::fflush(stdout);
  progress_is_shown = true;
  if (since_logged_progress.seconds() < plain_interval(since_start.seconds())) return;
  since_logged_progress.lap();
  record(text);
}

std::string duration_text(double seconds) {
  if (seconds < 60) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 1);
  if (seconds < 3600)
    return fmt::format("{:.0f} min {:.0f} s", std::floor(seconds / 60), std::floor(std::fmod(seconds, 60)));
  return fmt::format("{:.0f} h {:.0f} min", std::floor(seconds / 3600), std::floor(std::fmod(seconds, 3600) / 60));
}

}  // namespace crkfr
