// The one check that no two columns of a table, or arrays of a frame, share a name.
#pragma once

#include "crkfr/input/case.h"

namespace crkfr {

/// Returns the names of a `result`, such as "history.csv". Throws if one comes twice, and names the key that gave it.
/// An observer calls it as it is made, so that `--check` finds the fault too.
std::vector<std::string> checked_names(const std::string &result, std::vector<std::string> names,
                                       const Parameters &parameters, const Case &input);

}  // namespace crkfr
