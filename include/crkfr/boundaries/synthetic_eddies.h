// The turbulence that an inflow brings along: velocities with given Reynolds stresses and a given size.
#pragma once

#include "crkfr/boundaries/condition.h"
#include "crkfr/boundaries/eddy_field.h"

#include <map>

namespace crkfr {

class SyntheticEddies {
 public:
  /// The mean speed at a patch's node at t = 0, if it is known.
  using MeanSpeed = std::function<Simd(BoundaryPatch &, int k)>;

  struct Sizes {
    /// The stress of the velocity across the boundary, and the mean stress of those along it.
    double across, along;
    double radius;
  };

  /// Null if the keys ask for none.
  static std::unique_ptr<SyntheticEddies> read(Keys &keys, const Physics &physics);

  /// Takes this rank's patches of each new mesh. Collective.
  void prepare(const std::vector<BoundaryPatch *> &patches, const MeanSpeed &mean_speed);
  /// Adds the eddies to the velocity among primitive variables.
  void add(const BoundaryPatch &patch, double time, Nodes primitives);
  /// Draws the nodes' velocity along the boundary to that of the primitive variables `outside`.
  void hold(const BoundaryFlow &flow, ConstNodes outside, Nodes fluxes);
  /// At node k of lane l, when the eddies were last added.
  Sizes sizes_at(const BoundaryPatch &patch, int k, int l) const;

 private:
  /// The lower triangle A with A Aᵀ the stresses (Lund, Wu and Squires, 1998).
  using Factor = std::array<EddyField::Vector, 3>;
  struct Node {
    EddyField field;
    Factor factor = {};
    /// Over `unit`.
    double radius = 0;
  };

  void update(const BoundaryPatch &patch, int k, int l, double time, Node &node);

  std::shared_ptr<PointFunction> stresses, length;
  std::optional<double> given_speed;
  std::optional<Failure> lacks_speed;
  double seed = 0, speed = 0;
  /// Of length. If the size is the same everywhere it is that, so that all eddies have it.
  double unit = 1;
  /// Of the velocity.
  int first = 0, n_components = 0;
  /// By the place of the patch's trace.
  std::map<int, std::vector<Node>> nodes;
  SimdArray held;
};

/// A condition that can bring eddies.
struct Stirred {
  /// Or null.
  std::unique_ptr<SyntheticEddies> eddies;
};

}  // namespace crkfr
