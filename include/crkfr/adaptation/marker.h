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

/// By the settings' region, or else by how poorly each cell resolves `u`. It is collective, and its result does not
/// depend on the number of ranks. The list of the cells that must be of the `finest` level may be empty.
Marks mark_cells(const Discretisation &space, const AdaptationSettings &settings, const BatchArray &u,
                 const std::vector<bool> &finest, double time);

}  // namespace crkfr
