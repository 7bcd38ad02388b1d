// Checkpoints, in the format of doc/checkpoint-format.md. All functions are collective.
#pragma once

#include "crkfr/adaptation/transfer.h"
#include "crkfr/output/console.h"
#include "crkfr/output/folder.h"
#include "crkfr/output/progress.h"

namespace crkfr {

/// A parameter that must stay the same when a run resumes.
struct FixedParameter {
  std::string name, text;
  /// Compared in place of the text, if there are any.
  std::vector<double> numbers;
};

struct Checkpoint {
  Progress progress;
  long n_cells = 0;
  bool is_previous = false;
  /// This rank's share, which need not be the cells that it will own.
  CellValues cells;
  /// Of the same cells, if they were grouped.
  bool has_step_levels = false;
  std::vector<TaggedCell> step_levels;
};

/// The one before it is kept.
void write_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const Progress &progress,
                      const Discretisation &space, const BatchArray &u);

/// Reads the newest sound checkpoint, and warns of a damaged one. Throws if there is none, or if
/// it belongs to another problem.
Checkpoint read_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const CoarseMesh &mesh,
                           int values_per_cell, Console &console);

}  // namespace crkfr
