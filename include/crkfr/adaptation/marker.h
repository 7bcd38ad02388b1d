// Decides which cells to refine and coarsen, and whether that is worth a new mesh yet.
#pragma once

#include "crkfr/adaptation/settings.h"
#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

struct Marks {
  std::vector<Change> wishes;
  /// A new mesh costs many steps, so small gains wait until there are enough or one is urgent.
  bool worthwhile = true;
  /// Whether the limit on the number of cells has held refinement back.
  bool held_back = false;
};

/// All are collective, and their results do not depend on the number of ranks.
Marks mark_by_roughness(const Discretisation &space, const AdaptationSettings &settings,
                        const std::vector<double> &roughness);
Marks mark_by_region(const Discretisation &space, const AdaptationSettings &settings, double time);

}  // namespace crkfr
