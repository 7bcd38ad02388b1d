// The sections that hold a formula per variable: the initial condition, the source and the boundaries.
#pragma once

#include "crkfr/input/case.h"

namespace crkfr {

/// Returns the formulas, which are the defaults of state boundaries.
std::vector<Formula> read_initial_condition(Parameters &parameters, Case &result);

void read_source(Parameters &parameters, Problem &problem);

/// The `name` of a section `Boundary name`, if it is one.
std::optional<std::string> boundary_name(const std::string &section);
std::vector<std::string> boundaries_named_in(const ParameterFile &file);

std::vector<Boundary> read_boundaries(Parameters &parameters, const CoarseMesh &mesh, const Physics &physics,
                                      const std::vector<Formula> &initial_formulas);

}  // namespace crkfr
