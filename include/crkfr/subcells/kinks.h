// How far a quantity bends from one subcell to the next. A jump by a small share s has a kink of s/4, and an
// atmosphere's exponential has none.
#pragma once

#include "crkfr/subcells/grid.h"

namespace crkfr {

struct Kinks {
  double anywhere = 0;
  /// Across each face, in its three outer layers.
  std::array<double, max_faces> near_faces = {};
};

Kinks kinks_of(const SubcellGrid &grid, ConstNodes quantity);

}  // namespace crkfr
