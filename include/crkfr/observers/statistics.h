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

/// Sums that are not being added to must not wait in the checkpoints for a later run.
inline void forget(Memory &memory) {
  if (!memory.is_saving) return;
  memory.numbers.clear();
  memory.texts.clear();
}

/// The names, and then the same with `error_` before each.
std::vector<std::string> with_errors(std::vector<std::string> names);
/// The root replaces the file. Collective.
void replace_table(Run &run, const std::string &file, const std::vector<std::string> &columns,
                   const std::vector<double> &rows);

}  // namespace crkfr
