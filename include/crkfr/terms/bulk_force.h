// The uniform force that holds the mass-weighted mean velocity at `Turbulence/Bulk velocity`.
//
// A step's force is the drag that the step before it met, plus what makes up for the momentum that this left missing.
// So the error is the change of the drag from one step to the next, and does not add up.
// The force acts only in the directions in which the domain is open. Across walls it would pin the centre of mass.
#pragma once

#include "crkfr/terms/passages.h"
#include "crkfr/terms/terms.h"

namespace crkfr {

class BulkForce final : public Term {
 public:
  /// Vectors are per volume.
  using Vector = Vec<double, 3>;

  BulkForce(Sections &sections, const Physics &system);
  /// That of a problem, or null if it holds no bulk velocity.
  static BulkForce *of(const Problem &problem);

  void join(Terms &terms) override;

  /// Learns the drag from the survey after a step.
  void review(const Survey &survey, double dt) { drag = needed_force(survey, dt); }
  /// Adds the same velocity everywhere if the mean is too far off, as at the start. Returns whether it has.
  bool catch_up(const Discretisation &space, Solution &solution) const;
  /// The drag along the bulk velocity.
  double driving_force() const;

  Vector drag = Vector::zero();

 private:
  class OnMesh;
  /// Throws unless the domain can carry the target.
  Span find_directions(const Terms &terms) const;
  Vector missing_momentum(const Survey &survey) const;
  Vector needed_force(const Survey &survey, double dt) const;
  Simd density(const Simd *u) const;

  const Physics &physics;
  std::optional<Vector> target;
  /// The start of a message about it.
  std::string where;
  /// Of the force. They are found on the first mesh.
  Span directions;
  bool has_directions = false;
  /// The place of m. The densities come before it, and the energy after it.
  int momentum = 0, energy = 0;
  // On the present mesh.
  double volume = 0;
  Reading total_mass;
  std::array<Reading, 3> total_momentum;
};

}  // namespace crkfr
