// Sorts the cells into step levels, and says what that costs. All functions are collective, and their results
// depend on neither the ranks nor the SIMD lanes.
#pragma once

#include "crkfr/mesh/mesh.h"

namespace crkfr {

struct Grouping {
  /// Per unit of time, in steps of one cell over `cells_per_step`.
  double cost() const { return pace * work; }

  /// By own cell.
  std::vector<int> levels;
  int top_level = 0;
  /// The largest 2^ℓ times a cell's pace, which sets the shortest step.
  double pace = 0;
  /// Per shortest step, in steps of one cell, with what the faces between the levels add.
  double work = 0;
};

/// `paces` are by own cell.
Grouping best_grouping(const Mesh &mesh, const std::vector<double> &paces, int most_levels);
Grouping present_grouping(const Mesh &mesh, const std::vector<double> &paces);
Grouping one_level(const Mesh &mesh, const std::vector<double> &paces);

}  // namespace crkfr
