// The whole program, for a given set of systems.
#pragma once

#include "crkfr/input/system_entry.h"
#include "crkfr/support/processor_check.h"

namespace crkfr {

/// Does what the command line asks, and returns the exit code.
int run(int argc, char **argv, const SystemEntries &entries);

}  // namespace crkfr
