// How far a run has come. With the solution, it is all that a checkpoint holds.
#pragma once

#include "crkfr/analysis/averages.h"
#include "crkfr/levels/pacing.h"

#include <vector>

namespace crkfr {

struct Progress {
  double time = 0;
  long steps = 0, rejected_steps = 0, face_exchanges = 0, node_steps = 0;
  /// The wall time of the time loop less the writing of files, and that times the ranks.
  double stepping_seconds = 0, core_seconds = 0;

  double last_dt = 0;
  /// The entropy guard's least θ since the last row of the history.
  double least_theta = 1;
  long last_history_step = -1;
  /// Of the last row of the history, and the largest of all rows.
  double residual = 0, largest_residual = 0;
  std::vector<double> frame_times;
  bool refinement_was_held_back = false;
  Pacing pacing;
  AverageWindow averaged;
  /// Of the last row of the history with which the probes came.
  double last_history_time = -1;
};

}  // namespace crkfr
