// MUSCL–Hancock inside one captured cell.
//
// The half step knows nothing of the neighbours: an outer subcell takes it with the slope of the next one. `Meeting`
// then mends that for the two edges across the face alone. So a plane wave stays plane to the bit.
#pragma once

#include "crkfr/discretisation/captured_cells.h"
#include "crkfr/subcells/slopes.h"
#include "crkfr/subgrid/shock_damping.h"
#include "crkfr/subgrid/sides.h"

namespace crkfr {

/// A captured cell, from its sides to the end of its step.
struct Profile {
  explicit Profile(const Discretisation &space);

  const SubcellGeometry &geometry() const { return *cell->geometry; }

  const CapturedCell *cell = nullptr;
  /// w at the step's start, and half a step later.
  NodeArray w, centre;
  /// By direction. The slopes are those of the departure from the `background`.
  std::array<NodeArray, 3> slopes, damping;
  /// The share of its limited slopes that a subcell takes.
  NodeArray steepness;
  /// The share of the step in which a subcell reacts. See shock_interior.h.
  NodeArray reacting;
  /// By direction, what lies between a centre and its lower and upper edge in a state of rest. They may be empty.
  std::array<std::array<NodeArray, 2>, 3> background;
  NodeArray stocks;
  /// Of diffusion inside the cell, or empty.
  NodeArray rate;
};

/// By face, what `Meeting` has left.
using FaceResults = std::array<ConstNodes, max_faces>;

class FiniteVolumes {
 public:
  explicit FiniteVolumes(const Discretisation &discretisation);

  /// Takes w and the background. The `centre` then lacks only the sources.
  void reconstruct(Profile &profile, double dt);
  /// Of the profile that was reconstructed last. It leaves out the columns of diffusion.
  void show(const Profile &profile, int face, Nodes side);
  /// All but the sources.
  void find_rate(const Profile &profile, const FaceResults &results, Nodes rate);

 private:
  void find_differences(const Profile &profile, int d);
  void find_slopes(Profile &profile, int d);
  void find_edges(const Profile &profile, int d);
  void add_fluxes(const Profile &profile, int d, Nodes rate);

  const Discretisation &space;
  const SubgridKernels &kernels;
  const SubcellGrid &grid;
  SideLayout layout;
  SlopeLimiter limiter;
  int n;
  ShockDamping damping;
  double stock_share;
  /// By direction, from each subcell to the next.
  std::array<NodeArray, 3> differences;
  NodeArray lower, upper, fluxes, for_upper, ends, on_face;
};

}  // namespace crkfr
