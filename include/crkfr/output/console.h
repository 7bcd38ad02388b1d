// What the user reads during a run. The root prints; the other ranks stay silent.
#pragma once

#include "crkfr/support/files.h"
#include "crkfr/support/stopwatch.h"

#include <memory>

namespace crkfr {

class Console {
 public:
  Console();

  /// Copies all lines into a file, starting with those that no file has yet.
  void open_log(const Path &path);
  void close_log() { log.reset(); }

  void line(const std::string &text);
  /// These cut a message short that users' text has made very long.
  void warning(const std::string &text);
  void error(const std::string &text);

  /// Whether it is time for another `progress`.
  bool wants_progress() const;
  /// A line that a terminal overwrites with the next one.
  void progress(const std::string &text);

 private:
  void print(const std::string &text, FILE *stream);
  void record(const std::string &text);

  bool is_root, is_terminal;
  bool progress_is_shown = false;
  Stopwatch since_start, since_progress, since_logged_progress;
  std::unique_ptr<OutputFile> log;
  std::string unlogged;
};

/// "3.2 s", "4 min 10 s", "2 h 5 min"
std::string duration_text(double seconds);

}  // namespace crkfr
