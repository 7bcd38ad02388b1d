// The directions in which deal.II's reader of UCD files lets a cell's axes point.
#pragma once

#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

/// These directions are part of the checkpoint format. Cells that deal.II cannot turn stay as they are.
void turn_cells_as_deal(MeshFile &file);

}  // namespace crkfr
