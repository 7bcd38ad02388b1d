// The `Output` and `Checkpoint` sections.
#pragma once

#include "crkfr/discretisation/quantities.h"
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

struct AverageSettings {
  Quantities quantities;
  double start = 0;
  /// The steps between samples.
  long interval = 1;
};

struct OutputSettings {
  Path directory;
  /// Whether its name comes from the case's.
  bool directory_is_default = false;
  double interval = 0;
  long history_interval = 1;
  bool vtu = true, double_precision = false, probes_with_history = false;
  long max_pieces = 1;
  SamplePoints probes, line;
  ForceSettings forces;
  Quantities fields;
  /// The integrals, then the minima, then the maxima.
  Quantities statistics;
  int n_integrals = 0, n_minima = 0;
  AverageSettings averages;

  std::optional<double> checkpoint_interval, wall_time;
};

}  // namespace crkfr
