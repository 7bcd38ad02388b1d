// All keys that the program knows. They come from reading an example of each system.
#pragma once

#include "crkfr/input/case.h"

namespace crkfr {

/// A small case of a system, which has been read.
Parameters example_parameters(const SystemEntries &entries, const SystemEntry &system);

/// Reads a case, and throws on a setting that is misspelt or would have no effect. Collective.
Case read_checked_case(Parameters &parameters, const SystemEntries &entries, int halvings);

/// The manual's page on the parameters, in Markdown.
std::string parameter_reference(const SystemEntries &entries);

}  // namespace crkfr
