// Orders the cells of a file so that each stretch of them is a compact piece of the mesh.
#pragma once

#include "crkfr/mesh_files/file_cells.h"

namespace crkfr {

/// Each cell's place on a curve that passes through one half of the mesh and then the other, and so on within
/// each half: recursive coordinate bisection (Berger and Bokhari, 1987).
std::vector<int> places_by_bisection(const FileCells &cells);

}  // namespace crkfr
