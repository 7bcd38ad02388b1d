// What the observers of profiles and of surface means share.
#pragma once

#include "crkfr/analysis/batch_means.h"
#include "crkfr/analysis/stations.h"
#include "crkfr/observers/observer.h"

namespace crkfr {

/// Reads `Output/Average along`.
Directions read_directions(Section &section, int dim);

/// Saves or restores these to the bit.
void keep(Memory &memory, const std::string &name, std::vector<double> &values);
void keep(Memory &memory, BatchMeans &batches);

/// The names, and then the same with `error_` before each.
std::vector<std::string> with_errors(std::vector<std::string> names);
/// Whether a file is a table with such columns, and so no user's own.
bool has_errors(const Folder &folder, const std::string &file);
/// The root replaces the file. Collective.
void replace_table(Run &run, const std::string &file, const std::vector<std::string> &columns,
                   const std::vector<double> &rows);

}  // namespace crkfr
