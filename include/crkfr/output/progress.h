// How far a run has come. With the solution, it is all that a checkpoint holds.
#pragma once

#include "crkfr/output/memory.h"

namespace crkfr {

struct Progress {
  double time = 0, last_dt = 0;
  /// With local steps, `steps` are cycles, and `short_steps` those of the shortest cells.
  long steps = 0, short_steps = 0, rejected_steps = 0, face_exchanges = 0, node_steps = 0;
  /// The wall time of the time loop less the writing of files, and that times the ranks.
  double stepping_seconds = 0, core_seconds = 0;
  /// The rows and frames so far, which say what a resumed run keeps of its files.
  long last_history_step = -1;
  std::vector<double> frame_times;
  /// By the observers' names.
  std::map<std::string, Memory> memories;
};

}  // namespace crkfr
