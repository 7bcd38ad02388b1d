// Carries a solution from one mesh and partition to another.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// Cells with their nodal values, one cell after the other. Unlike batches, this needs no mesh.
struct CellValues {
  std::vector<CellKey> keys;
  std::vector<double> values;
};

/// `keys` are the own cells for which the batches were made.
CellValues unbatch(std::vector<CellKey> keys, const Batches &batches, const BatchArray &u);

/// Sends each cell to the ranks that own a part of it, and sorts them along the curve. Collective.
CellValues redistribute(CellValues cells, const Curve &curve, int values_per_cell);

/// The solution on the cells of `space`, from redistributed cells that cover them. Refining and
/// coarsening keep the J-weighted integral of u, and keep it admissible.
BatchArray transfer(const CellValues &old, const Discretisation &space);

}  // namespace crkfr
