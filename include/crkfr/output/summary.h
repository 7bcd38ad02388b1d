// The account of a finished run.
#pragma once

#include "crkfr/analysis/diagnostics.h"
#include "crkfr/output/console.h"
#include "crkfr/output/progress.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// Where this process's wall time went, in seconds.
struct Timings {
  struct Phase {
    const char *key, *label;
    double seconds;
  };

  double set_up = 0, stepping = 0, adaptation = 0, output = 0;
  /// Further parts of the stepping, which observers add as they conclude.
  std::vector<Phase> others;
  SweepCosts sweeps;
  long n_adaptations = 0;
};

struct Summary {
  double ns_per_node_step() const;
  std::string to_json() const;
  void print(Console &console) const;

  std::string status, message;
  Progress progress;
  Timings timings;
  long cells = 0, nodes = 0;
  /// What observers add to summary.json: keys, with their values as JSON.
  std::map<std::string, std::string> entries;
  double peak_memory = 0, final_memory = 0;
  std::vector<std::string> variables;
  /// Empty without an exact solution.
  std::vector<ErrorNorms> errors;
  /// The console's last lines.
  std::vector<std::string> remarks;
};

}  // namespace crkfr
