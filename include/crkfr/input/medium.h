// A viscosity, conductivity or resistivity that depends on the place or the state.
#pragma once

#include "crkfr/discretisation/point_function.h"
#include "crkfr/input/parameters.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

/// Takes the formulas by `Medium::keys`. The function's values are in their order, and its fault is one below 0.
std::shared_ptr<PointFunction> medium_from(const std::map<std::string, Formula> &by_key, const Definitions &definitions,
                                           const Physics &physics);

}  // namespace crkfr
