// A slip wall, which shows the flow its mirror image.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

class Wall : public BoundaryCondition {
 public:
  Wall(Keys &keys, const Physics &system);

  void show(const BoundaryFlow &flow, Trace outside) override;
  bool is_open() const override { return false; }
  std::string doubt(const BoundaryPatch &patch, ConstNodes states, const std::vector<double> &sizes) override;

 protected:
  /// Takes states or fluxes.
  void mirror(const BoundaryPatch &patch, ConstNodes values, Nodes image) const;

  const Physics &physics;

 private:
  const Variables::Placed *magnetic = nullptr;
  bool field_is_normal = false;
  /// With a normal field, B and ψ take the opposite sign of the usual mirror.
  std::vector<int> negated;
};

}  // namespace crkfr
