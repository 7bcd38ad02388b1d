// CAD leaves the axis of a body of revolution a little above or below y = 0. These move it there. A gap counts as none
// if it is tiny against the largest radius, and small against the cells beside it: a wire that has cells to match
// stays.
#pragma once

#include "crkfr/mesh/box.h"
#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

void close_axis_gap(Box &box);
void close_axis_gap(MeshFile &file);

/// Whether the file has an axis, and these nodes of a cell are much nearer to it than the cell's centre.
bool is_by_axis(const MeshFile &file, int cell, const std::vector<int> &nodes);

}  // namespace crkfr
