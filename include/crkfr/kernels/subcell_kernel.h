// A finite-volume scheme on the subcells of a batch, behind which the system and the kind of cell hide.
#pragma once

#include "crkfr/numerics/nodes.h"

namespace crkfr {

class SubcellKernel {
 public:
  virtual ~SubcellKernel() = default;

  /// Sets `rate` to what the subcells of each cell trade among themselves in a step of length `dt`. The fluxes through
  /// the cell's faces are not part of it. The `troubled` lanes take the first-order scheme.
  virtual void apply(ConstNodes u, ConstNodes metric, double dt, const Mask &troubled, Nodes rate) = 0;
};

}  // namespace crkfr
