// The readers of the sections, which `read_case` calls in turn.
#pragma once

#include "crkfr/input/case.h"
#include "crkfr/input/state_formulas.h"
#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

/// Returns the formulas, which are the defaults of state boundaries.
StateFormulas read_initial_condition(Parameters &parameters, Case &result);
void read_disturbance(Parameters &parameters, Case &result);
void read_given(Parameters &parameters, Problem &problem);
/// Has each registered term read its keys.
void read_terms(Parameters &parameters, const StateFormulas &initial_formulas, Problem &problem);
/// Throws if a given field depends on t, in a run that cannot follow that.
void refuse_moving_fields(Parameters &parameters, const Problem &problem);
void read_equilibrium(Parameters &parameters, Problem &problem);

/// The `name` of a section `Boundary name`, if it is one.
inline std::optional<std::string> boundary_name(const std::string &section) { return name_after("boundary ", section); }
/// Reads the periodic pairs, which the mesh needs before it is built.
BoundaryNames read_boundary_names(Parameters &parameters);
/// Gives the problem a condition for each of the mesh's boundaries.
void read_boundaries(Parameters &parameters, const BoundaryNames &names, const CoarseMesh &mesh,
                     const StateFormulas &initial_formulas, Problem &problem);
/// The keys that some kind of boundary has with these equations, each with the kinds in its description.
std::vector<Key> boundary_keys(const Physics &physics);

/// `Scheme` and `Limiter`.
void read_scheme(Parameters &parameters, Problem &problem);
/// `capacity` is the number of cells that fit in memory.
AdaptationSettings read_adaptation(Parameters &parameters, const Problem &problem, const CoarseMesh &mesh,
                                   long capacity);
void read_time(Parameters &parameters, Case &result);
/// `Output` and `Checkpoint`.
OutputSettings read_output(Parameters &parameters, const Case &run);
void read_quantities(Section &section, const Parameters &parameters, const Physics &physics, OutputSettings &result);

}  // namespace crkfr
