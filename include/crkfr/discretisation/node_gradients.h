// The gradients of a batch's polynomials, at their nodes.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// At each node, `gradients` gets the derivatives of all values by x, then by y, then by z. In a plane it leaves the
/// last as they are.
void find_node_gradients(const Discretisation &space, int batch, ConstNodes values, Nodes gradients);

}  // namespace crkfr
