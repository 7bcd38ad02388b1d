#include "crkfr/mesh/mesh.h"

#include <algorithm>

namespace crkfr {

Mesh::Mesh(const CoarseMesh &coarse_mesh)
    : coarse(coarse_mesh), forest(Forest::create(coarse)), cell_curve(coarse.dim, forest->tree_order()) {
  connect();
}

void Mesh::connect() {
  std::vector<CellKey> cells = forest->own_cells();
  cell_curve.partition(cells);
  total_cells = static_cast<long>(mpi::sum(static_cast<double>(cells.size())));
  links = std::make_unique<Connectivity>(coarse, cell_curve, std::move(cells));
}

void Mesh::keep_whole_families(std::vector<Change> &wishes) const {
  // p4est keeps siblings on one rank, where they follow each other.
  const int n_children = 1 << coarse.dim;
  for (int first = 0; first < n_own_cells(); ++first) {
    if (wishes[first] != Change::coarsen) continue;
    bool whole = level(first) > 0 && cell(first).child_number() == 0 && first + n_children <= n_own_cells();
    for (int sibling = first; whole && sibling < first + n_children; ++sibling)
      whole = wishes[sibling] == Change::coarsen && level(sibling) == level(first);
    if (whole)
      first += n_children - 1;
    else
      wishes[first] = Change::keep;
  }
}

bool Mesh::adapt(std::vector<Change> wishes) {
  keep_whole_families(wishes);
  if (!mpi::any(std::any_of(wishes.begin(), wishes.end(), [](Change wish) { return wish != Change::keep; })))
    return false;
  const std::vector<CellKey> before = own_cells();
  // More rounds are needed only to balance the levels across periodic faces.
  do {
    forest->adapt(wishes);
    connect();
    wishes.assign(n_own_cells(), Change::keep);
    for (const int index : links->too_coarse) wishes[index] = Change::refine;
  } while (mpi::any(!links->too_coarse.empty()));
  return mpi::any(own_cells() != before);
}

}  // namespace crkfr
