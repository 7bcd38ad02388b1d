// A run, as its observers see it, and the check of their results' names. All functions of `Run` are collective.
#pragma once

#include "crkfr/analysis/quantity_values.h"
#include "crkfr/output/summary.h"
#include "crkfr/output/table.h"
#include "crkfr/solver/solver.h"

#include <deque>

namespace crkfr {

/// Why the observers are looking.
struct Occasion {
  /// A run begins with a look, also when it resumes, and ends with one.
  enum Moment { first, after_step, last };
  Moment moment = first;
  /// Whether a frame is due, and a row of the history. `Progress` counts them already.
  bool is_frame = false, is_row = false;
  /// Whether that row is one of `History interval`, and not just that of a frame.
  bool is_regular_row = false;
};

struct Ending {
  /// As in summary.json.
  std::string status;
  /// None if the run exits with 0.
  std::optional<Failure> failure = {};
};

class Run {
 public:
  Run(const Case &given, const Parameters &given_parameters, Console &user_console);

  const Discretisation &space() const { return solver.space(); }
  const Solution &solution() const { return solver.solution(); }
  /// Whether its steps are the iterations of the steady solver.
  bool seeks_steady_state() const { return input.problem.scheme.method == Method::steady; }
  /// Whether it goes on from a checkpoint. Ask only in an observer's `check` or `open`.
  bool resumes() const { return !progress.frame_times.empty(); }
  double time() const { return progress.time; }
  std::size_t frame_number() const { return progress.frame_times.size() - 1; }
  /// The solution, for users' quantities.
  Snapshot snapshot(bool with_averages) const;
  /// What may not change when the run resumes.
  std::vector<FixedParameter> fixed_parameters() const;

  /// A file in the folder, which a resumed run continues. See `Table`.
  Table &open_table(const std::string &name, const std::vector<std::string> &columns, int key_column, double last_key);
  /// The same for one with the history's rows. It gets the columns `t` and `step` before the others.
  Table &open_rows(const std::string &name, std::vector<std::string> columns);
  void append_row(Table &rows, std::vector<double> values);
  /// Runs an action whose time counts as writing, and not as stepping.
  template <class Action>
  void write(const Action &action) {
    timed(timings.output, action);
  }

  void take_step(const Horizon &horizon);
  /// Begins the time loop's clock, and brings the totals of the whole run up to date with it.
  void start_clock();
  void account_for_time();

  const Case &input;
  const Parameters &parameters;
  Console &console;
  /// The case's, or the checkpoint's time if that is the same but for rounding.
  double end_time;
  Timings timings;
  Progress progress;
  /// The run as this process took it up.
  Progress at_start;
  Solver solver;
  /// There is none before the observers `open`.
  std::optional<Folder> folder;
  std::deque<Table> tables;

  Step last_step;
  /// Whether that step was cut short to land on its horizon.
  bool has_landed = false;
  Occasion occasion;
  /// An observer that sets this ends the run.
  std::optional<Ending> ending;
  /// The time averages at the nodes.
  std::function<BatchArray(const Snapshot &)> averages;
  /// Each of these is called before a step, when no observer will change the cells any more.
  std::vector<std::function<void()>> before_step;
  /// Each of these is called when a steady search turns to another degree, and when it comes back.
  std::vector<std::function<void(Sweep &, const BatchArray &)>> on_change_of_degree;
  /// Each of these is called after a sample has been added to them, with the time that they then span.
  std::vector<std::function<void(double)>> after_sample;
  /// The time from which they count, once they do.
  std::optional<double> averages_start;

 private:
  Stopwatch loop_clock;
};

/// Returns the names of a `result`, such as "history.csv". Throws if one comes twice, and names the key that gave it.
/// An observer calls it as it is made, so that `--check` finds the fault too.
std::vector<std::string> checked_names(const std::string &result, std::vector<std::string> names,
                                       const Parameters &parameters, const Case &input);

}  // namespace crkfr
