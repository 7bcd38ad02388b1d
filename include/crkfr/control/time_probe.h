// Tells whether a step can follow a formula in t, from a few points that are the same on all ranks.
#pragma once

#include "crkfr/discretisation/point_function.h"

namespace crkfr {

class TimeProbe {
 public:
  /// The candidates are this rank's points, each followed by the primitive variables there. Of all ranks', it keeps
  /// those at which the formula changes most up to the `end`. Collective.
  TimeProbe(PointFunction &formula, const std::vector<SimdArray> &candidates, int width, double end);

  /// Whether the formula is near a parabola in that time, with no high hump.
  bool is_followed(double time, double dt, int n_samples);

 private:
  /// A bad value is reported by the step that meets it.
  void sample(const SimdArray &where, double time, SimdArray &values);
  /// Each value's largest less its least.
  SimdArray ranges_at(const SimdArray &where, double end);

  PointFunction &function;
  SimdArray site, first, middle, last, between;
  std::vector<double> ranges;
};

}  // namespace crkfr
