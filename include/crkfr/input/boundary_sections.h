// The sections `Boundary <name>`.
#pragma once

#include "crkfr/input/case.h"
#include "crkfr/input/state_formulas.h"
#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

/// The `name` of a section `Boundary name`, if it is one.
std::optional<std::string> boundary_name(const std::string &section);
/// Reads the periodic pairs, which the mesh needs before it is built.
BoundaryNames read_boundary_names(Parameters &parameters);

/// Gives the problem a condition for each of the mesh's boundaries.
void read_boundaries(Parameters &parameters, const BoundaryNames &names, const CoarseMesh &mesh,
                     const StateFormulas &initial_formulas, Problem &problem);

/// The keys that some kind of boundary has with these equations, each with the kinds in its description.
std::vector<Key> boundary_keys(const Physics &physics);

}  // namespace crkfr
