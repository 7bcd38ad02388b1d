// What a frame holds, at the equidistant points of VTK's Lagrange cells.
#pragma once

#include "crkfr/analysis/quantity_values.h"
#include "crkfr/input/output_settings.h"

namespace crkfr {

/// The arrays of a frame: the primitive variables, those of the cells, the eddy viscosity, and the user's.
std::vector<Quantities::Entry> frame_entries(const Problem &problem, const OutputSettings &output);

struct FrameValues {
  /// The primitive variables and the fields are interpolated from the nodes.
  FrameValues(const Snapshot &snapshot, const SimdArray &blending, const OutputSettings &output);

  /// The values of one array at all points of the own cells, one cell after the other. A vector has three components.
  std::vector<double> array(const Quantities::Entry &entry) const;

  std::vector<Quantities::Entry> entries;

 private:
  const Discretisation &space;
  BatchArray values;
};

}  // namespace crkfr
