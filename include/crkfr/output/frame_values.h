// What a frame holds, at the equidistant points of VTK's Lagrange cells, and at those of subcells/point_values.h.
#pragma once

#include "crkfr/analysis/quantity_values.h"
#include "crkfr/input/output_settings.h"

namespace crkfr {

/// The arrays of a frame: the primitive variables, those of the cells, the eddy viscosity, and the user's.
std::vector<Quantities::Entry> frame_entries(const Problem &problem, const OutputSettings &output);

struct FrameValues {
  /// The primitive variables and the fields are interpolated from the nodes.
  FrameValues(const Snapshot &snapshot, const SimdArray &blending, const OutputSettings &output);

  /// The values of one array at all points of the own polynomials, or of the captured cells, one cell after the other.
  /// A vector has three components.
  std::vector<double> array(const Quantities::Entry &entry, bool of_captured) const;

  std::vector<Quantities::Entry> entries;

 private:
  const Discretisation &space;
  const CapturedCells &captured;
  BatchArray values;
  /// By own cell. Those that are not captured have none.
  std::vector<std::vector<double>> shown;
};

}  // namespace crkfr
