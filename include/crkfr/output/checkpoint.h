// Checkpoints, in the format of doc/checkpoint-format.md. All functions are collective.
#pragma once

#include "crkfr/adaptation/transfer.h"
#include "crkfr/output/console.h"
#include "crkfr/output/folder.h"
#include "crkfr/output/progress.h"

namespace crkfr {

/// A parameter that must stay the same when a run resumes.
struct FixedParameter {
  bool has_value_of(const FixedParameter &other) const;

  std::string name, text;
  /// Compared in place of the text, if there are any.
  std::vector<double> numbers;
};

/// What a record holds after the conserved variables. Version 1 has none of it.
struct RecordExtras {
  int size(int dim, int n_nodes) const {
    return (step_level ? 1 : 0) + n_nodes * ((points ? dim : 0) + 2 * static_cast<int>(averages.size()));
  }

  bool step_level = false, points = false;
  /// Each is "name = formula".
  std::vector<std::string> averages;
};

struct Checkpoint {
  /// Null if it has none of this name.
  const FixedParameter *find(const std::string &name) const;

  std::vector<FixedParameter> fixed;
  Progress progress;
  long n_cells = 0;
  int values_per_cell = 0;
  RecordExtras extras;
  /// A checkpoint of version 1 may lack these three.
  int dim = 0, degree = 0;
  std::vector<std::string> variables;
  bool is_previous = false;

  /// This rank's share, which need not be the cells that it will own.
  CellValues cells;
  // The extras of the same cells.
  std::vector<TaggedCell> step_levels;
  std::vector<double> points, sums;
};

/// The one before it is kept. `sums` are those of the `averages`, or empty.
void write_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const Progress &progress,
                      const Discretisation &space, const BatchArray &u, const Quantities &averages = {},
                      const BatchArray &sums = {});

/// Reads the newest sound checkpoint, and warns of a damaged one. Throws if there is none, or if
/// it belongs to another problem.
Checkpoint read_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const CoarseMesh &mesh,
                           int values_per_cell, Console &console);

/// Reads that of any run. `where` begins the message if it cannot.
Checkpoint read_any_checkpoint(const Path &path, const std::string &where);

std::vector<std::string> describe_averages(const Quantities &averages);

/// The system, its constants and its variables, as JSON for other programs.
std::string describe_equations(const std::vector<FixedParameter> &fixed, const Variables &variables);

}  // namespace crkfr
