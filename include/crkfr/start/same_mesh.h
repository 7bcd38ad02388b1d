// Takes a solution to another degree and other levels of the same trees, and keeps each cell's mean.
#pragma once

#include "crkfr/output/checkpoint.h"

namespace crkfr {

/// Whether the checkpoint's points are those that `old_mesh` gives. Collective.
bool lie_as_before(const Checkpoint &old, const CoarseMesh &old_mesh);

/// Collective.
BatchArray transfer_in_same_trees(const Checkpoint &old, const CoarseMesh &old_mesh, const Discretisation &space);

}  // namespace crkfr
