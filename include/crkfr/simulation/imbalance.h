// What is left of the equations in each cell, when the formulas of the `Equilibrium` are put into them.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// Of one conserved variable in one cell. All are integrals over the cell.
struct CellImbalance {
  /// Of the rate of change, and of its products with the reference coordinates, counted from the centre.
  std::array<double, 4> moments = {};
  /// Of the magnitudes of the user's source and of the system's own, and of the variable's typical size.
  double source = 0, own_source = 0, size = 0;
};

struct CellOfEquilibrium {
  Coordinates centre;
  std::vector<CellImbalance> variables;
  bool is_at_boundary = false;
  /// Whether a boundary of it sets the temperature or the heat flux.
  bool is_heated = false;
  /// The angle by which a wall of it may be off, where a mesh file only approximates a curve.
  double wall_error = 0;
};

struct Imbalance {
  /// Of the own cells.
  std::vector<CellOfEquilibrium> cells;
  /// The largest σ/h.
  double frequency = 0;
  /// How much a vector of the equilibrium varies over the domain, against its size at Mach 1 or β = 1.
  double variation = 0;
};

/// On a mesh that is not refined, with polynomials of any degree. Collective.
Imbalance imbalance_at_degree(const Problem &problem, const Mesh &mesh, int degree);

}  // namespace crkfr
