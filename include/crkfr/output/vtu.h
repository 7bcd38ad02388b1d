// Frames for ParaView.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/solution.h"
#include "crkfr/output/folder.h"
#include "crkfr/stepping/surface_loads.h"

namespace crkfr {

/// Writes a piece per rank with cells, and the record that joins them. Collective.
void write_frame(const Folder &folder, std::size_t number, double time, const Discretisation &space,
                 const Solution &solution);

/// Writes the nodes of boundary faces. One rank does this, for all.
void write_surface(const Path &path, double time, const Element &element, const std::vector<SurfaceNode> &nodes);

/// Writes the list of those frames whose files are beside it. Collective.
void write_collection(const Path &path, std::string (*file_name)(std::size_t), const std::vector<double> &times);

}  // namespace crkfr
