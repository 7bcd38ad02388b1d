// What the fluid does to the watched boundaries in a step, from the scheme's own fluxes through them.
#pragma once

#include "crkfr/boundaries/patch.h"

namespace crkfr {

struct SurfaceNode {
  /// The part of the viscous force that is along the surface.
  Coordinates shear_stress() const {
    const Vec<double, 3> whole = viscous_force, across = normal;
    return (whole - dot(whole, across) * across).entries;
  }
  double friction() const {
    const Vec<double, 3> shear = shear_stress();
    return std::sqrt(dot(shear, shear));
  }
  /// Of the next node inside.
  double y_plus() const { return viscosity > 0 ? first_distance * std::sqrt(density * friction()) / viscosity : 0; }

  int boundary;
  /// The normal has length 1, and points out of the fluid.
  Coordinates point, normal;
  /// The node's share of the area.
  double area;
  double pressure;
  // Per area: the whole force, its viscous part, and the heat into the boundary.
  Coordinates force, viscous_force;
  double heat;
  /// For wall units. The distance is that of the next node inside.
  double density, viscosity, first_distance;
};

/// Those nodes that lie on some boundaries.
std::vector<SurfaceNode> on_boundaries(std::vector<SurfaceNode> nodes, const std::vector<int> &boundaries);

class SurfaceLoads {
 public:
  SurfaceLoads(const Discretisation &discretisation, const std::vector<BoundaryPatch> &all_patches);

  void begin_step(double dt);
  /// Adds a sweep that counts for the time `weight`. δ and Φ* are laid out as the variables are, and zero without
  /// diffusion.
  void add(int patch, double weight, ConstTrace inside, ConstNodes flux, ConstNodes half_jumps,
           ConstNodes diffusive_flux);
  /// This rank's, face after face.
  std::vector<SurfaceNode> nodes() const;

 private:
  enum Column { pressure = 0, heat = 1, force = 2, viscous_force = 5, density = 8, viscosity = 9, n_columns = 10 };

  void add_wall_gas(double share, const BoundaryPatch &patch, ConstTrace inside, ConstNodes half_jumps, Nodes sum);

  const Discretisation &space;
  const std::vector<BoundaryPatch> &patches;
  /// By patch. Those that are not watched are empty.
  std::vector<NodeArray> sums;
  NodeArray primitives, at_wall, positives;
  /// A unit shear: δ, and the normal, whose y is the lift too.
  NodeArray shear, shear_normal;
  double step_length = 0;
};

}  // namespace crkfr
