// The temperature of a wall whose heat flux depends on it, as by radiation.
#pragma once

#include "crkfr/discretisation/point_function.h"

namespace crkfr {

struct WallHeat {
  /// The flux is into the fluid.
  Simd temperature, flux;
};

/// Where the law meets what the gas conducts, which is the line through `known` with this slope.
WallHeat balanced_heat(PointFunction &law, const Simd *point, double time, const WallHeat &known,
                       const Simd &conductance);

}  // namespace crkfr
