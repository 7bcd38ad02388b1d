// Conditions whose outside is a function g of the inside.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

/// uⁿ′ = g(uⁿ), U′ = g(U), F′ = F + f(g(U)) − f(U)
class MappedBoundary : public BoundaryCondition {
 public:
  void show(const BoundaryFlow &flow, Trace outside) final;

 protected:
  explicit MappedBoundary(const Physics &system) : physics(system) {}

  /// g, on primitive variables and in place.
  virtual void map(BoundaryPatch &patch, double time, Nodes primitives) = 0;

  const Physics &physics;

 private:
  void map_conserved(BoundaryPatch &patch, double time, ConstNodes inside, Nodes outside);
};

}  // namespace crkfr
