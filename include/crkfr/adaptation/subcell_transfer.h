// Carries the subcells of captured cells from one mesh and partition to another.
#pragma once

#include "crkfr/adaptation/transfer.h"
#include "crkfr/discretisation/captured_cells.h"

namespace crkfr {

/// `keys` are the own cells for which the batches were made.
CellValues unbatch(const std::vector<CellKey> &keys, const Discretisation &space, const CapturedCells &captured);

/// For each own cell, the one value of the first of these that it overlaps. They are redistributed.
std::vector<double> overlapping_values(const Mesh &mesh, const CellValues &cells, double otherwise);

/// An equilibrium on the old cells. Only the departure from it moves to the new ones.
struct OldEquilibrium {
  CellValues subcells, polynomials;
};
CapturedCells equilibria_of(const CapturedCells &captured);

/// Each cell that overlaps a captured one is captured, and keeps its totals. Takes the old subcells and polynomials,
/// both redistributed. The cells that have changed get their shadows in `u`.
CapturedCells transfer_subcells(const CellValues &subcells, const CellValues &polynomials, const Discretisation &space,
                                BatchArray &u, const OldEquilibrium *equilibrium = nullptr);

}  // namespace crkfr
