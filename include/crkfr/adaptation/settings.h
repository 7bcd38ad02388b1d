// The `Adaptation` section.
#pragma once

#include "crkfr/discretisation/problem.h"

namespace crkfr {

constexpr int max_levels = 15;

struct AdaptationSettings {
  int levels = 0;
  long interval = 1;
  /// Replaces the indicator unless it is null.
  std::shared_ptr<PointFunction> region;
  /// The indices of the fields that the indicator watches.
  std::vector<int> fields;
  double refine_threshold = 0, coarsen_threshold = 0;
  /// The layers of fine cells around a feature, if the user has chosen them.
  std::optional<long> buffer;
  long max_cells = 0;
};

}  // namespace crkfr
