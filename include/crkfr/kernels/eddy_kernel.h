// The kinematic eddy viscosity ν_t at the nodes of a batch, from the cell's own gradient of the velocity.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/nodes.h"

#include <functional>
#include <memory>

namespace crkfr {

class EddyKernel {
 public:
  virtual ~EddyKernel() = default;

  /// `slopes` are laid out as `DerivativeKernels` leave them, for `width` variables, and point to those of v_x.
  virtual void from_slopes(const Simd *slopes, int width, ConstNodes metric, Simd *viscosities) const = 0;
};

/// Makes a model's kernel for Cartesian or for curved cells.
using EddyModel = std::function<std::unique_ptr<EddyKernel>(const Element &, bool curved)>;

}  // namespace crkfr
