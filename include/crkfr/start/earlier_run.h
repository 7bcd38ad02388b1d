// The solution of another run, from its checkpoint, as the start of this one. All functions are collective.
#pragma once

#include "crkfr/input/case.h"
#include "crkfr/start/other_mesh.h"

namespace crkfr {

class EarlierRun {
 public:
  /// `fixed` are this run's. Throws if the checkpoint cannot serve.
  EarlierRun(const Case &given, const std::vector<FixedParameter> &fixed);

  /// It is admissible.
  BatchArray state_on(const Discretisation &space) const;
  /// The old subcells, if the cells and the degree allow. See `transfer_subcells`.
  CapturedCells subcells_on(const Discretisation &space, BatchArray &u) const;
  /// This rank's share of the old cells, if they lie in the same trees. Otherwise none.
  std::vector<CellKey> cells_in_same_trees() const { return same_trees ? old.cells.keys : std::vector<CellKey>(); }
  bool has_same_trees() const { return same_trees.has_value(); }

  /// Says what the user should know of the latest `state_on`.
  void report(Console &console) const;

 private:
  void match_system(const std::vector<FixedParameter> &fixed);
  void find_same_trees(const std::vector<FixedParameter> &fixed);
  void recall_points();
  Failure refusal(const std::string &cause) const;

  const Case &run;
  /// With this run's variables at its nodes.
  Checkpoint old;
  /// This run's mesh with the old one's halvings, if both have the same trees.
  std::optional<CoarseMesh> same_trees;
  bool is_strip = false;
  std::vector<std::string> warnings;
  mutable Coverage coverage;
};

}  // namespace crkfr
