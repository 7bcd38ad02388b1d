// Checkpoints, in the format of doc/checkpoint-format.md. All functions are collective.
#pragma once

#include "crkfr/adaptation/transfer.h"
#include "crkfr/discretisation/solution.h"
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

/// Values at the nodes that move with the cells, such as the sums of time averages, by name.
using CarriedFields = std::map<std::string, BatchArray>;

/// What a record holds after the state. Version 1 has none of it.
struct RecordExtras {
  int size(int dim, int n_nodes) const {
    int per_node = points ? dim : 0;
    for (const auto &[name, width] : carried) per_node += width;
    return (step_level ? 1 : 0) + (load ? 1 : 0) + (corners ? 2 * dim : 0) + n_nodes * per_node;
  }

  bool step_level = false, points = false, corners = false;
  /// The numbers at each node of each carried field.
  std::map<std::string, int> carried;
  bool load = false;
};

struct Checkpoint {
  /// Null if it has none of this name.
  const FixedParameter *find(const std::string &name) const;

  std::vector<FixedParameter> fixed;
  Progress progress;
  long n_cells = 0, n_captured = 0;
  int values_per_cell = 0;
  RecordExtras extras;
  /// A checkpoint of version 1 may lack these three.
  int dim = 0, degree = 0;
  std::vector<std::string> variables;
  bool is_previous = false;

  /// This rank's share, which need not be the cells that it will own.
  CellValues cells;
  // The extras of the same cells.
  /// Their step levels and loads.
  std::vector<TaggedCell> groups;
  std::vector<double> points;
  std::map<std::string, std::vector<double>> carried;
  /// A share of the captured cells.
  CellValues subcells;
};

/// The one before it is kept.
void write_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const Progress &progress,
                      const Discretisation &space, const Solution &solution, const CarriedFields &carried);

/// Reads the newest sound checkpoint, and warns of a damaged one. Throws if there is none, or if
/// it belongs to another problem.
Checkpoint read_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const CoarseMesh &mesh,
                           int values_per_cell, Console &console);

/// Reads that of any run. `where` begins the message if it cannot.
Checkpoint read_any_checkpoint(const Path &path, const std::string &where);

/// The system, its constants, its variables and the formulas between them, as JSON for other programs.
std::string describe_equations(const std::vector<FixedParameter> &fixed, const Physics &physics, int degree);

}  // namespace crkfr
