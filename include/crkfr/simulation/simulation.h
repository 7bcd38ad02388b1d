// One run of a case, from its start or checkpoint to its summary.
#pragma once

#include "crkfr/observers/observer.h"

namespace crkfr {

/// What to do about a checkpoint in the folder.
enum class Start { fresh, overwrite, resume };

class Simulation {
 public:
  /// The set-up of the program's first simulation includes the time before it.
  Simulation(const Case &given, const Parameters &parameters, Console &console, bool is_first);

  /// Sets everything up as `run` would, and writes nothing.
  void check(Start start);
  /// Throws a Failure if the run does not reach its end.
  Summary run(Start start);

 private:
  void step_to_end();
  void let_observers_look(Occasion::Moment moment);

  void prepare(Start start);
  void start_afresh();
  /// Returns whether the newest checkpoint is damaged.
  bool restore(const Folder &place);
  void examine_start();
  Summary conclude();

  Run state;
  const Case &input;
  double set_up_start;
};

}  // namespace crkfr
