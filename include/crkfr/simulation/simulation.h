// One run of a case, from its start or checkpoint to its summary.
#pragma once

#include "crkfr/output/results.h"
#include "crkfr/output/summary.h"
#include "crkfr/solver/solver.h"
#include "crkfr/simulation/start.h"

namespace crkfr {

class Simulation {
 public:
  /// The set-up of the program's first simulation includes the time before it.
  Simulation(const Case &given, const Parameters &given_parameters, Console &user_console, bool is_first);

  /// Sets everything up as `run` would, and writes nothing.
  void check(Start start);
  /// Throws a Failure if the run does not reach its end.
  Summary run(Start start);

 private:
  void prepare(Start start);
  void start_afresh();
  /// Returns whether the newest checkpoint is damaged.
  bool restore(const Folder &place);
  void examine_start();
  void step_to_end();
  double next_landing(double frame_time) const;
  bool residual_has_fallen(double until);
  bool forcing_has_settled();
  bool is_finished() const;
  void take_step(double until);
  void sample_averages(bool is_first);
  void review_step_levels();
  void suggest_local_steps();
  bool adaptation_is_due() const;
  void adapt();
  void warn_if_held_back();
  void save_checkpoint();
  double stop_request() const;
  [[noreturn]] void stop(double request);
  Summary conclude(const std::string &status, const std::string &message);

  void account_for_time();
  void describe() const;
  void show_progress();

  const Case &input;
  const Parameters &parameters;
  Console &console;
  double set_up_start;
  /// The case's, or the checkpoint's time if that is the same but for rounding.
  double end_time;

  Timings timings;
  Progress progress;
  Solver solver;
  std::optional<Folder> folder;
  std::optional<Results> results;

  Stopwatch loop_clock;
  /// The run as this process took it up.
  Progress at_start;
  long last_checkpoint_step = -1;
  /// Of the last cycle, if steps are local.
  std::vector<long> cells_by_step_level;
  /// The flow cannot be steady before this time.
  double forcing_settles_at = 0;
  bool is_steady = false, has_suggested_local_steps = false;
};

}  // namespace crkfr
