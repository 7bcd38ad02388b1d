// The distributed cells and their neighbours, as they change during a run.
#pragma once

#include "crkfr/mesh/connectivity.h"
#include "crkfr/mesh/forest.h"

namespace crkfr {

class Mesh {
 public:
  explicit Mesh(const CoarseMesh &coarse_mesh);

  /// Takes one wish per own cell. Returns whether any cell of any rank has changed.
  bool adapt(std::vector<Change> wishes);
  /// Keeps the wishes to coarsen only where all siblings share them.
  void keep_whole_families(std::vector<Change> &wishes) const;

  const Connectivity &connectivity() const { return *links; }
  int n_own_cells() const { return links->n_own; }
  const CellKey &cell(int index) const { return links->cells[index]; }
  /// How often a cell of the user's mesh was halved to give this one.
  int level(int index) const { return cell(index).level - coarse.base_level; }
  std::vector<CellKey> own_cells() const { return {links->cells.begin(), links->cells.begin() + n_own_cells()}; }
  long n_cells() const { return total_cells; }

  const Curve &curve() const { return cell_curve; }
  /// See `Forest`. Its vertices and boundary indicators may be changed, since we use neither.
  std::any deal_triangulation() const { return forest->deal_triangulation(); }

  const CoarseMesh &coarse;

 private:
  void connect();

  std::unique_ptr<Forest> forest;
  Curve cell_curve;
  std::unique_ptr<Connectivity> links;
  long total_cells = 0;
};

}  // namespace crkfr
