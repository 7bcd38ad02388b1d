#include "crkfr/discretisation/modelled_viscosity.h"

#include "crkfr/equations/spalart_allmaras.h"

namespace crkfr {
namespace {

class WithAmbientViscosity final : public DerivedFunction<WithAmbientViscosity> {
 public:
  WithAmbientViscosity(const Physics &system, std::shared_ptr<PointFunction> state)
      : DerivedFunction(std::move(state)), physics(system) {
    uses_place = uses_place || physics.viscosity->uses_place;
  }

  template <class Point, class Number>
  void convert(const Point &point, const Number *, Number *values) const {
    values[physics.variables.modelled_viscosity.value_or(0)] = ambient_viscosity(physics, point, values);
  }

 private:
  const Physics &physics;
};

}  // namespace

void find_eddy_viscosities(const Physics &physics, ConstNodes points, ConstNodes primitives, Nodes values) {
  physics.viscosity->evaluate_nodes(points, 0, primitives, values, {});
  for (int node = 0; node < values.n_nodes(); ++node) {
    const Simd modelled = primitives[node][0] * primitives[node][physics.variables.modelled_viscosity.value_or(0)];
    *values[node] = modelled * SpalartAllmarasModel::f_v1(modelled / *values[node]);
  }
}

std::shared_ptr<PointFunction> with_ambient_viscosity(const Physics &physics, std::shared_ptr<PointFunction> state) {
  return std::make_shared<WithAmbientViscosity>(physics, std::move(state));
}

}  // namespace crkfr
