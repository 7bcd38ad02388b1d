// A slip wall, which shows the flow its mirror image.
#include "crkfr/boundaries/condition.h"

namespace crkfr {
namespace {

class Wall : public BoundaryCondition {
 public:
  Wall(Keys &, const Physics &system) : physics(system) {}

  void show(const BoundaryFlow &flow, Trace outside) override {
    mirror(flow.patch, flow.inside.states(), outside.states());
    mirror(flow.patch, flow.inside.averages(), outside.averages());
    mirror(flow.patch, flow.inside.fluxes(), outside.fluxes());
    multiply(outside.fluxes(), Simd(-1.));
  }

  bool is_open() const override { return false; }

 private:
  void mirror(const BoundaryPatch &patch, ConstNodes values, Nodes image) const {
    copy(values, image);
    for (int k = 0; k < patch.n_nodes; ++k) physics.variables.mirror(image[k], patch.unit_normals[k], physics.dim);
  }

  const Physics &physics;
};

const BoundaryRegistration<Wall> registration("wall");

}  // namespace
}  // namespace crkfr
