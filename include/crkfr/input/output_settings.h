// What several observers share of the `Output` section.
#pragma once

#include "crkfr/discretisation/quantities.h"
#include "crkfr/input/force_settings.h"
#include "crkfr/support/files.h"

namespace crkfr {

struct Discretisation;

/// An array of the frames with one value in each cell.
struct CellArray {
  std::string name;
  std::function<Simd(const Discretisation &, int batch)> of_batch;
};

struct OutputSettings {
  Path directory;
  /// Whether its name comes from the case's.
  bool directory_is_default = false;
  bool vtu = true;

  // The users' quantities, which may refer to each other.
  Quantities fields, averages;
  /// The fields that depend on the averages alone.
  Quantities of_averages;
  /// The integrals, then the minima, then the maxima.
  Quantities statistics;
  int n_integrals = 0, n_minima = 0;
  /// Observers fill these in.
  std::vector<CellArray> cell_arrays;
  ForceSettings forces;
};

}  // namespace crkfr
