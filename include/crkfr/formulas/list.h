// Lists of formulas.
#pragma once

#include "crkfr/formulas/grid_table.h"

#include <string>
#include <vector>

namespace crkfr {

/// The entries of a list, between commas or else between spaces. `1 -1` is also one formula, and is
/// taken as that unless two entries are `expected`.
std::vector<std::string> list_entries(const std::string &text, int expected = 0, const Tables &tables = {});

}  // namespace crkfr
