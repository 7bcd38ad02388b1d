// What a frame holds, at the equidistant points of VTK's Lagrange cells.
#pragma once

#include "crkfr/analysis/quantity_values.h"

namespace crkfr {

struct FrameValues {
  /// The primitive variables and the fields are interpolated from the nodes.
  FrameValues(const Snapshot &snapshot, const SimdArray &blending, const Quantities &fields,
              const Quantities &averages);

  /// The values of one array at all points of the own cells, one cell after the other. A vector has three components.
  std::vector<double> array(const Quantities::Entry &entry) const;

  std::vector<Quantities::Entry> entries;

 private:
  void append(const Quantities &quantities);

  const Discretisation &space;
  int width = 0;
  BatchArray values;
};

}  // namespace crkfr
