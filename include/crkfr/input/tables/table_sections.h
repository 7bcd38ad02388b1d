// The sections `Table <name>`, and the definitions, which may use them.
#pragma once

#include "crkfr/input/parameters.h"

namespace crkfr {

/// The name, if this is a table's section.
inline std::optional<std::string> table_name(const std::string &section) { return name_after("table ", section); }
/// For the manual, and for suggestions.
std::vector<Key> table_keys();

/// Sets `parameters.definitions`. Collective.
void read_definitions(Parameters &parameters);

/// Gives the `File` of each table that the formula needs a checksum as its number, which checkpoints compare.
void fix_tables_behind(const Formula &formula, Parameters &parameters);

}  // namespace crkfr
