// What the parts round the model of Spalart and Allmaras need to know of ν̃.
#pragma once

#include "crkfr/discretisation/point_function.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

/// ν̃ of a stream that has met no wall. It is enough for every boundary layer to be turbulent from its start.
template <class Point, class Number>
Number ambient_viscosity(const Physics &physics, const Point &point, const Number *primitives) {
  Number molecular;
  physics.viscosity->evaluate(point, 0, primitives, &molecular);
  return 3. * molecular / primitives[0];
}

/// μ_t, at nodes with these places and primitive variables.
void find_eddy_viscosities(const Physics &physics, ConstNodes points, ConstNodes primitives, Nodes values);

/// A state in which ν̃ is the ambient one.
std::shared_ptr<PointFunction> with_ambient_viscosity(const Physics &physics, std::shared_ptr<PointFunction> state);

}  // namespace crkfr
