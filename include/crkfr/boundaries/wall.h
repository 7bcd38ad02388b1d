// A slip wall, which shows the flow its mirror image.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

class Wall : public BoundaryCondition {
 public:
  Wall(Keys &keys, const Physics &system);

  void show(const BoundaryFlow &flow, Trace outside) override;
  void diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes) override;
  Beyond beyond() const override { return Beyond::mirror; }
  void reflect(const Physics &, ConstNodes unit_normals, Nodes values) const override;
  bool is_open() const override { return false; }
  bool conducts() const override { return false; }
  std::string doubt(const BoundaryPatch &patch, ConstNodes states, const std::vector<double> &sizes) override;

 protected:
  /// Takes states or fluxes.
  void mirror(const BoundaryPatch &patch, ConstNodes values, Nodes image) const;

  /// Replaces Ψ by (Ψ + Ψ′)/2, where Ψ′ is −Ψ mirrored.
  void average_with_image(const BoundaryPatch &patch, Nodes fluxes) const;

  const Physics &physics;

 private:
  const Variables::Placed *magnetic;
  bool field_is_normal = false;
  /// With a normal field, B and ψ take the opposite sign of the usual mirror.
  std::vector<int> negated;
};

}  // namespace crkfr
