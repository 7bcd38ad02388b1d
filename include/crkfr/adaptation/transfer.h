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

/// Files do not hold the working variables. This appends them to each node's named ones.
void add_working_variables(const Physics &physics, std::vector<double> &values);

/// Sends each cell to the ranks that own a part of it, and sorts them along the curve. Collective.
CellValues redistribute(CellValues cells, const Curve &curve, int values_per_cell);

/// The solution on the cells of `space`, from redistributed cells that cover them. Refining and
/// coarsening keep the J-weighted integral of u, and keep it admissible.
BatchArray transfer(const CellValues &old, const Discretisation &space, bool limits = true);

struct TransferRule {
  /// The numbers at a node, and whether they are a state that must stay admissible.
  int width;
  bool is_state;
  /// Knows the old cells that are coarser than the user's mesh, if there are any.
  Geometry *coarser = nullptr;
};

/// The same, but refining keeps the polynomial itself, up to a constant that keeps the integral. On a curved cell
/// the other keeps that of J u.
BatchArray transfer_polynomials(const CellValues &old, const Discretisation &space, const TransferRule &rule);

/// Adds to each column of a cell's values the constant that gives it this integral. `weights` are w J.
void shift_to_integrals(const std::vector<double> &weights, const std::vector<double> &integrals, double *values);
std::vector<double> integrals_of(const std::vector<double> &weights, int width, const double *values);
/// w J at a cell's nodes.
std::vector<double> volume_weights(const Element &element, Geometry &geometry, const CellKey &cell);

}  // namespace crkfr
