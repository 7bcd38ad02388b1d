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
  Beyond beyond() const override { return Beyond::mirror; }
  /// Across the axis, a vector's radial and azimuthal components change their signs.
  void reflect(const Physics &system, ConstNodes, Nodes values) const override {
    for (const Variables::Placed &field : system.variables.fields)
      if (field.is_vector()) multiply(values.columns(field.place_of(1), 2), Simd(-1.));
  }
  void diffuse(const BoundaryFlow &, ConstTrace, Nodes, Nodes) override {}

 private:
  std::string not_on_axis;
  double negligible_area;
};

}  // namespace crkfr
