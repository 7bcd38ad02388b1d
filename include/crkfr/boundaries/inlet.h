// What inlets share: gas of a given total temperature comes in along a given direction, with given tracers.
#pragma once

#include "crkfr/boundaries/gas_boundary.h"
#include "crkfr/boundaries/synthetic_eddies.h"

namespace crkfr {

class Inlet : public GasBoundary {
 public:
  /// Gives a direction the length 1.
  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override;
  void prepare(const std::vector<BoundaryPatch *> &patches) override;
  bool fluctuates() const override { return eddies != nullptr; }

 protected:
  /// `drive` says how strongly the gas comes in. It is the first of the formulas.
  Inlet(Keys &keys, const Physics &system, const Key &drive);

  // These take the formulas' values at a node.
  Simd total_theta(const Simd *given) const { return physics.diffusion.gas_constant * given[1]; }
  const Simd &tracer(const Simd *given, int j) const { return given[2 + j]; }
  std::array<Simd, 3> direction(const Simd *given, const Simd *unit_normal) const;
  /// The speed at which the gas comes in where the pressure is p, for the eddies' pace.
  virtual Simd speed_at(const Simd * /*given*/, const Simd & /*p*/) const { return Simd(0.); }

  /// Or null.
  std::unique_ptr<SyntheticEddies> eddies;

 private:
  std::shared_ptr<PointFunction> initial_state;

  int first_direction() const { return 2 + n_tracers; }
  bool has_direction() const { return formulas->n_values > first_direction(); }
};

}  // namespace crkfr
