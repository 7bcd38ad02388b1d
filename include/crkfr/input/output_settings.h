// The `Output` and `Checkpoint` sections.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/support/files.h"

#include <optional>

namespace crkfr {

/// Points at which the solution is written as a table.
struct SamplePoints {
  std::vector<Coordinates> points;
  /// The start of a message about them.
  std::string where;
};

struct ForceSettings {
  std::vector<int> boundaries;
  std::vector<std::string> names;
  Coordinates moment_centre = {}, drag_direction = {}, lift_direction = {};
  /// ½ ρ v² A, or 0 for no coefficients.
  double reference_force = 0;
};

struct OutputSettings {
  Path directory;
  /// Whether its name comes from the case's.
  bool directory_is_default = false;
  double interval = 0;
  long history_interval = 1;
  bool vtu = true;
  SamplePoints probes, line;
  ForceSettings forces;

  std::optional<double> checkpoint_interval, wall_time;
};

}  // namespace crkfr
