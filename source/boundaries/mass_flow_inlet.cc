// An inlet through which a given mass flows, with the same flux all over it.
#include "crkfr/boundaries/inlet.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

Key mass_flow_key() {
  return {"Mass flow", Key::required,
          "The mass that comes in per time through the whole boundary, in t. In 2D it is per unit of depth."};
}

class MassFlowInlet : public Inlet {
 public:
  MassFlowInlet(Keys &keys, const Physics &system) : Inlet(keys, system, mass_flow_key()) {
    if (const auto flow = keys.formulas({mass_flow_key()}); !flow || flow->uses_place)
      throw keys.error("it is that of the whole boundary, so it needs a value that does not depend on x, y or z.");
  }

  void measure(double whole_area) override { area = whole_area; }

  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override {
    if (lane(values[0][0], 0) < 0)
      return fmt::format("The Mass flow of {} is negative at t = {:.6g}.", patch.describe(0), time);
    return Inlet::convert(patch, time, values);
  }

  /// The scheme's own fluxes of mass and energy would be about halfway between the given ones and those inside.
  void impose(const BoundaryFlow &flow, Nodes fluxes) override {
    const ConstNodes given = average_of_given(flow);
    const Nodes outside = flow.patch.scratch(fluxes.width());
    if (eddies) {
      physics.to_primitive(flow.inside.averages(), outside);
      map(flow.patch, flow.stages.mean_time(), outside);
    }
    for (int k = 0; k < given.n_nodes(); ++k) {
      const Simd mass = eddies ? outside[k][0] * velocity_along(outside[k], flow.patch.normals[k])
                               : -given[k][0] / area * flow.patch.normal_length(k);
      fluxes[k][0] = mass;
      fluxes[k][pressure] =
          eddies ? mass * total_enthalpy(outside[k]) : mass * (gamma / (gamma - 1)) * total_theta(given[k]);
      for (int j = 0; j < n_tracers; ++j) fluxes[k][pressure + 1 + j] = mass * tracer(given[k], j);
    }
  }

 private:
  /// At the own pressure, or at that of sonic flow if the mass needs more.
  void map(BoundaryPatch &patch, double time, Nodes primitives) override {
    const ConstNodes given = patch.given(time);
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd *gas = primitives[k];
      const std::array<Simd, 3> along = direction(given[k], patch.unit_normals[k]);
      const Simd total = total_theta(given[k]),
                 momentum = -given[k][0] / (area * dot(Vec<Simd, 3>(along), *as_vectors<3>(patch.unit_normals[k])));
      gas[pressure] = max(gas[pressure], momentum * sqrt(2 / (gamma * (gamma + 1)) * total));
      const Simd ratio = momentum / gas[pressure];
      const Simd theta = 2. * total / (1. + sqrt(1. + 2 * (gamma - 1) / gamma * ratio * ratio * total));
      gas[0] = gas[pressure] / theta;
      for (int d = 0; d < pressure - 1; ++d) gas[1 + d] = ratio * theta * along[d];
      for (int j = 0; j < n_tracers; ++j) gas[pressure + 1 + j] = tracer(given[k], j);
    }
    if (eddies) eddies->add(patch, time, 1, primitives);
  }

  Simd speed_at(const Simd *given, const Simd &p) const override { return given[0] / area * total_theta(given) / p; }
  Simd total_enthalpy(const Simd *gas) const {
    return gamma / (gamma - 1) * gas[pressure] / gas[0] + 0.5 * velocity_along(gas, gas + 1);
  }

  double area = 1;
};

const BoundaryRegistration<MassFlowInlet> registration("mass flow inlet");

}  // namespace
}  // namespace crkfr
