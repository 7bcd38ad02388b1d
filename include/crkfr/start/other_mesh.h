// Evaluates a solution at the nodes of an unrelated mesh. A rank gets only the old cells near its own.
#pragma once

#include "crkfr/output/checkpoint.h"

namespace crkfr {

/// How many nodes of all ranks lie just outside the old mesh, and how many farther away.
struct Coverage {
  long near = 0, far = 0;
};

struct Interpolated {
  BatchArray u;
  Coverage coverage;
  /// A node of this rank that neither the old mesh nor the formulas cover, if there is one.
  std::string uncovered_place;
};

/// An old strip or 2D run holds everywhere along the further directions. `formulas` may be null. Collective.
Interpolated interpolate_from_other_mesh(const Checkpoint &old, bool is_strip, PointFunction *formulas,
                                         const Discretisation &space);

}  // namespace crkfr
