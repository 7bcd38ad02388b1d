// The distributed cells and their neighbours, as they change during a run.
#pragma once

#include "crkfr/mesh/connectivity.h"
#include "crkfr/mesh/dealing.h"
#include "crkfr/mesh/forest.h"

namespace crkfr {

/// A cell of step level ℓ takes steps that are 2^ℓ times the shortest.
constexpr int max_step_level = 8;

class Mesh {
 public:
  /// The cells come from p4est, unless the trees are too many and `needs_p4est` is false. Only then can it not adapt.
  explicit Mesh(const CoarseMesh &coarse_mesh, bool needs_p4est = true);

  /// Moves the cells to p4est if they are not there, which deals them to the ranks anew.
  void require_p4est();

  /// Takes one wish per own cell. Returns whether any cell of any rank has changed, or lost its step level.
  bool adapt(std::vector<Change> wishes);
  /// Keeps the wishes to coarsen only where all siblings share them.
  void keep_whole_families(std::vector<Change> &wishes) const;

  /// Takes a step level per own cell, and a load unless all are alike, and deals the cells to the ranks anew.
  void group(const std::vector<int> &levels, const std::vector<int> &loads = {});
  /// Whether they may lie elsewhere than in the forest.
  bool is_grouped() const { return grouped; }
  /// That with which an own cell was dealt.
  int load(int index) const { return dealt_loads.empty() ? 1 : dealt_loads[index]; }
  /// Face neighbours must differ by at most one level, and the fine cells of a hanging face not at all.
  bool can_group(std::vector<int> levels) const;

  const Connectivity &connectivity() const { return *links; }
  int n_own_cells() const { return links->n_own; }
  const CellKey &cell(int index) const { return links->cells[index]; }
  /// How often a cell of the user's mesh was halved to give this one.
  int level(int index) const { return cell(index).level - coarse.base_level; }
  std::vector<CellKey> own_cells() const { return {links->cells.begin(), links->cells.begin() + n_own_cells()}; }
  long n_cells() const { return total_cells; }

  int step_level(int index) const { return step_levels.empty() ? 0 : step_levels[index]; }
  int top_step_level() const { return static_cast<int>(level_counts.size()) - 1; }
  /// Over all ranks.
  const std::vector<long> &cells_by_step_level() const { return level_counts; }

  /// The steps of all cells in a cycle in which the shortest take 2^depth.
  long cell_steps(int depth) const;

  const Curve &curve() const { return cell_curve; }
  /// Who owns the cells in deal.II's triangulation. It differs from `curve` once the cells are grouped.
  const Curve &forest_curve() const { return home_curve; }
  /// See `Forest`. Its vertices and boundary indicators may be changed, since we use neither.
  std::any deal_triangulation() const { return forest->deal_triangulation(); }

  const CoarseMesh &coarse;

 private:
  void connect();
  std::vector<TaggedCell> in_forest(const std::vector<int> &tags, const std::vector<int> &loads = {}) const;

  bool is_on_p4est, grouped = false;
  std::unique_ptr<Forest> forest;
  Curve cell_curve, home_curve;
  std::unique_ptr<Connectivity> links;
  long total_cells = 0;
  /// Of the own cells and the ghosts. It is empty if all are 0.
  std::vector<int> step_levels;
  std::vector<int> dealt_loads;
  std::vector<long> level_counts;
};

}  // namespace crkfr
