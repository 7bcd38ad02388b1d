// Frames for ParaView.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/solution.h"
#include "crkfr/output/folder.h"

namespace crkfr {

/// Writes a piece per rank with cells, and the record that joins them. Collective.
void write_frame(const Folder &folder, std::size_t number, double time, const Discretisation &space,
                 const Solution &solution);

/// Writes the list of all frames. Collective.
void write_collection(const Folder &folder, const std::vector<double> &times);

}  // namespace crkfr
