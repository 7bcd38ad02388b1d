// A user's source with derivatives of the primitive variables.
#pragma once

#include "crkfr/terms/terms.h"

namespace crkfr {

void join_gradient_source(Terms &terms, PointFunction &formulas);

}  // namespace crkfr
