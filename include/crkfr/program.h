// The whole program, for a given set of systems.
#pragma once

#include "crkfr/input/registry.h"
#include "crkfr/support/processor_check.h"

namespace crkfr {

/// Does what the command line asks, and returns the exit code.
int run(int argc, char **argv, const Registry &registry);

}  // namespace crkfr
