// The axis of a body of revolution. It has no area, so nothing passes, and it needs no section.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

class AxisBoundary final : public BoundaryCondition {
 public:
  /// The `refusal` is for a boundary that proves to have more than the `least_area`.
  AxisBoundary(std::string refusal, double least_area) : not_on_axis(std::move(refusal)), negligible_area(least_area) {}

  void measure(double area) override {
    if (area > negligible_area) throw bad_input(not_on_axis);
  }
  void show(const BoundaryFlow &flow, Trace outside) override {
    copy(flow.inside.records(), outside.records());
    copy(flow.inside.states(), outside.states());
  }
  void diffuse(const BoundaryFlow &, ConstTrace, Nodes, Nodes) override {}

 private:
  std::string not_on_axis;
  double negligible_area;
};

}  // namespace crkfr
