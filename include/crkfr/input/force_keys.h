// The keys of the `Output` section that ask for forces.
#pragma once

#include "crkfr/input/output_settings.h"
#include "crkfr/input/parameters.h"
#include "crkfr/mesh/coarse_mesh.h"

namespace crkfr {

ForceSettings read_forces(Section &section, const CoarseMesh &mesh);

}  // namespace crkfr
