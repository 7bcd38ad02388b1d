// How far a run has come. With the solution, it is all that a checkpoint holds.
#pragma once

#include <cmath>
#include <map>
#include <string>
#include <vector>

namespace crkfr {

/// What an observer keeps in a checkpoint.
struct Memory {
  /// Saves a variable, or restores it. One that a checkpoint lacks stays as it is.
  template <class Number>
  void keep(const std::string &name, Number &variable) {
    // Sums of counts cannot overflow below this.
    constexpr double largest_count = 1L << 60;
    if (is_saving) numbers[name] = static_cast<double>(variable);
    if (is_saving || numbers.count(name) == 0) return;
    const double value = numbers[name];
    variable = static_cast<Number>(std::is_floating_point_v<Number> || std::abs(value) <= largest_count ? value : 0);
  }
  void keep(const std::string &name, std::vector<std::string> &lines) {
    if (is_saving) texts[name] = lines;
    if (!is_saving && texts.count(name) > 0) lines = texts[name];
  }

  bool is_saving = false;
  std::map<std::string, double> numbers;
  std::map<std::string, std::vector<std::string>> texts;
};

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
