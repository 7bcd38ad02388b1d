// The account of a finished run.
#pragma once

#include "crkfr/analysis/diagnostics.h"
#include "crkfr/output/console.h"
#include "crkfr/output/progress.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// Where this process's wall time went, in seconds.
struct Timings {
  double set_up = 0, stepping = 0, adaptation = 0, step_levels = 0, output = 0;
  SweepCosts sweeps;
  long n_adaptations = 0;
};

/// "40, 80, 16 cells per level, from the shortest step up"
std::string describe_step_levels(const std::vector<long> &cells_by_level);

struct Summary {
  double ns_per_node_step() const;
  std::string to_json() const;
  void print(Console &console) const;

  std::string status, message;
  Progress progress;
  Timings timings;
  long cells = 0, nodes = 0;
  int ranks = 1;
  struct LocalSteps {
    std::vector<long> cells_by_level;
    /// As a share of the node steps.
    double work_saved;
    long regroupings;
  };
  std::optional<LocalSteps> local_steps;
  double peak_memory = 0, final_memory = 0;
  std::vector<std::string> variables;
  /// Empty without an exact solution.
  std::vector<ErrorNorms> errors;
  /// The console's last lines.
  std::vector<std::string> remarks;
};

}  // namespace crkfr
