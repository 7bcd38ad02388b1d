// Time averages at the nodes, by the trapezoidal rule between samples.
#pragma once

#include "crkfr/analysis/quantity_values.h"

namespace crkfr {

/// The times of the first and the latest sample. A checkpoint holds them.
struct AverageWindow {
  bool is_open() const { return start >= 0; }

  double start = -1, end = -1;
};

/// `sums` holds, at each node, the integrals in time of the quantities and then their latest samples. It is made with
/// the first sample.
void add_sample(const Quantities &quantities, const Snapshot &snapshot, AverageWindow &window, BatchArray &sums);

/// Up to the snapshot's time. This takes no sample, so that looking does not change later averages. Before the
/// window opens, they are the present values.
BatchArray time_averages(const Quantities &quantities, const Snapshot &snapshot, const AverageWindow &window,
                         const BatchArray &sums);

}  // namespace crkfr
