// Gets a library for some source into every rank.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

/// Returns the address of one of the library's functions. The library stays until the program ends. Collective.
void *load_function(const std::string &source, const char *name, int expected_seconds, const Notices &notices);

}  // namespace crkfr
