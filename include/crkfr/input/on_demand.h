// What the program's own systems share that are compiled on demand, as they come in any size.
#pragma once

#include "crkfr/compiling/compiled_physics.h"
#include "crkfr/input/parameters.h"
#include "crkfr/input/registry.h"

namespace crkfr {

/// Sets the source of `system`, which has all else. The C++ `type` is in these headers of equations/.
std::shared_ptr<Physics> compiled_from_headers(const std::vector<std::string> &headers, const std::string &type,
                                               const KeptConstants &constants, int dim, const Variables &variables,
                                               SystemToCompile system);

/// Lets an entry of a single gas take the key `Tracers`. Its class `type` is in the header of its name.
void allow_tracers(SystemEntry &entry, const std::string &type);
/// As the file gives them, unchecked.
std::vector<std::string> tracer_names(ParameterFile &file);

}  // namespace crkfr
