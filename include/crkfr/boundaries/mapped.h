// Conditions whose outside is a function g of the inside.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

/// uⁿ′ = g(uⁿ), U′ = g(U), F′ = F + f(g(U)) − f(U). g takes the time, and changes primitive variables in place.
void show_mapped(const BoundaryFlow &flow, const std::function<void(double, Nodes)> &g, Trace outside);

class MappedBoundary : public BoundaryCondition {
 public:
  void show(const BoundaryFlow &flow, Trace outside) override {
    const auto g = [&](double time, Nodes primitives) { map(flow.patch, time, primitives); };
    show_mapped(flow, g, outside);
  }

 protected:
  explicit MappedBoundary(const Physics &system) : physics(system) {}

  /// g, on primitive variables and in place.
  virtual void map(BoundaryPatch &patch, double time, Nodes primitives) = 0;

  const Physics &physics;
};

}  // namespace crkfr
