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

/// For an observer that has no sums, so that those which the user has ended do not wait for a later run.
inline void forget(Memory &memory) {
  if (!memory.is_saving) return;
  memory.numbers.clear();
  memory.texts.clear();
}

/// As one would set `Output/Average along`.
std::string to_text(const Directions &along);
/// The refusal of a resumed run that would not go on with the checkpoint's `sums`, which need these `keys`.
Failure would_drop(const Run &run, const std::string &sums, const std::string &keys);

/// The file `stem`.csv, which each frame replaces. All functions are collective.
struct MeansFile {
  std::string name() const { return stem + ".csv"; }
  /// A run from t = 0 removes it. A resumed run never does, and keeps a copy if its means `have_ended`.
  void open(Run &run, bool is_ours, bool have_ended) const;
  bool has_copies(const Folder &folder) const { return folder.holds_numbered(stem + "_until", "csv"); }
  void replace(Run &run, const std::vector<std::string> &columns, const std::vector<double> &rows) const;

  std::string stem;
};

/// The names, and then the same with `error_` before each.
std::vector<std::string> with_errors(std::vector<std::string> names);

}  // namespace crkfr
