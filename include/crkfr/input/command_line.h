// The command line.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace crkfr {

struct CommandLine {
  /// Throws bad input. `build` is what --version says of it.
  CommandLine(const std::vector<std::string> &arguments, const std::string &build);

  /// The answer to --help or --version, in which case nothing else counts.
  std::string answer;
  /// The system whose example is asked for; empty for the first.
  std::optional<std::string> example;
  bool reference = false, features = false;

  std::string parameter_file;
  std::vector<std::string> assignments;
  std::optional<std::string> output_directory;
  bool resume = false, header = false, overwrite = false, check = false;
  int convergence_runs = 0;
};

}  // namespace crkfr
