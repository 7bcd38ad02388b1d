// The sections `Boundary <name>`.
#pragma once

#include "crkfr/input/case.h"

namespace crkfr {

/// The `name` of a section `Boundary name`, if it is one.
std::optional<std::string> boundary_name(const std::string &section);
std::vector<std::string> boundaries_named_in(const ParameterFile &file);

/// Gives the problem a condition for each of the mesh's boundaries.
void read_boundaries(Parameters &parameters, const CoarseMesh &mesh, const std::vector<Formula> &initial_formulas,
                     Problem &problem);

/// The keys that some kind of boundary has with these equations, each with the kinds in its description.
std::vector<Key> boundary_keys(const Physics &physics);

}  // namespace crkfr
