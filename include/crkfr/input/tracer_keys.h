// The keys that add tracers to a gas.
#pragma once

#include "crkfr/input/system_entry.h"

namespace crkfr {

/// The problem's system must be one gas.
void read_tracers(Section &equations, Problem &problem);

/// As the file gives them, unchecked.
std::vector<std::string> tracer_names(ParameterFile &file);

}  // namespace crkfr
