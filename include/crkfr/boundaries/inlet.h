// What inlets share: gas of a given total temperature comes in along a given direction, with given tracers.
#pragma once

#include "crkfr/boundaries/gas_boundary.h"

namespace crkfr {

class Inlet : public GasBoundary {
 public:
  /// Gives a direction the length 1.
  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override;

 protected:
  /// `drive` says how strongly the gas comes in. It is the first of the formulas.
  Inlet(Keys &keys, const Physics &system, const Key &drive);
  /// Comes once all keys are read.
  void require_formulas() const;

  // These take the formulas' values at a node.
  Simd total_theta(const Simd *given) const { return physics.diffusion.gas_constant * given[1]; }
  const Simd &tracer(const Simd *given, std::size_t j) const { return given[2 + j]; }
  std::array<Simd, 3> direction(const Simd *given, const Simd *unit_normal) const;

 private:
  std::optional<Failure> incomplete;

  int first_direction() const { return 2 + static_cast<int>(tracers.size()); }
  /// 0 for the normal.
  int n_directions() const { return formulas->n_values - first_direction(); }
};

}  // namespace crkfr
