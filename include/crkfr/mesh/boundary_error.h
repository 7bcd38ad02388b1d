// How far the mesh's boundary may be from the one that the user has in mind.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"

namespace crkfr {

/// A generous estimate, at a cell's face on the boundary, for a geometry of the given degree. It is
/// 0 where the boundary is flat.
double boundary_error(const CoarseMesh &mesh, const CellKey &cell, int face, int degree);
/// The same for the sine of the angle of its normal.
double boundary_normal_error(const CoarseMesh &mesh, const CellKey &cell, int face, int degree);

}  // namespace crkfr
