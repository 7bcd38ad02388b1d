// An inlet through which a given mass flows, with the same flux all over it.
#include "crkfr/boundaries/inlet.h"
#include "crkfr/boundaries/synthetic_eddies.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

Key mass_flow_key() {
  return {"Mass flow", Key::required,
          "The mass that comes in per time through the whole boundary, in t. In 2D it is per unit of depth."};
}

class MassFlowInlet : public Inlet, public Stirred {
 public:
  MassFlowInlet(Keys &keys, const Physics &system) : Inlet(keys, system, mass_flow_key()) {
    eddies = SyntheticEddies::read(keys, physics);
    require_formulas();
    if (eddies) initial_state = keys.initial_state();
    if (const auto flow = keys.formulas({mass_flow_key()}); !flow || flow->uses_place)
      throw keys.error("it is that of the whole boundary, so it needs a value that does not depend on x, y or z.");
  }

  void measure(double whole_area) override { area = whole_area; }

  void prepare(const std::vector<BoundaryPatch *> &patches) override {
    if (!eddies) return;
    SimdArray gas(physics.variables.size());
    eddies->prepare(patches, [&](BoundaryPatch &patch, int k) {
      if (!initial_state) return Simd(0.);
      initial_state->evaluate(patch.points[k], 0, nullptr, gas.data());
      let_in(patch.given(0)[k], k, patch.unit_normals[k], gas.data());
      return -velocity_along(gas.data(), patch.unit_normals[k]);
    });
  }

  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override {
    if (lane(values[0][0], 0) < 0)
      return fmt::format("The Mass flow of {} is negative at t = {:.6g}.", patch.describe(0), time);
    return Inlet::convert(patch, time, values);
  }

  /// The scheme's own fluxes of mass and energy would be about halfway between the given ones and those inside.
  void impose(const BoundaryFlow &flow, Nodes fluxes) override {
    if (eddies) return impose_with_eddies(flow, fluxes);
    clear(fluxes);
    const Tableau &tableau = formulas->uses_time ? *flow.stages.tableau : forward_euler();
    const Nodes inside = flow.patch.scratch(fluxes.width());
    physics.to_primitive(flow.inside.averages(), inside);
    for (int j = 0; j < tableau.n_stages(); ++j) {
      const ConstNodes given = flow.patch.given(flow.stages.time_of(j));
      for (int k = 0; k < given.n_nodes(); ++k) {
        Simd *gas = copy_of(inside[k]);
        let_in(given[k], k, flow.patch.unit_normals[k], gas);
        add_flux(-tableau.b()[j] / area * given[k][0] * flow.patch.normal_length(k), total_enthalpy(gas), given[k], k,
                 fluxes[k]);
      }
    }
  }

  /// It holds the velocity. Energy, species and tracers have their whole fluxes already, as in Danckwerts' condition.
  void diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes) override {
    Inlet::diffuse(flow, outside, half_jumps, fluxes);
    clear(half_jumps);
    clear(fluxes);
  }

 private:
  void map(BoundaryPatch &patch, double time, Nodes primitives) override {
    const ConstNodes given = patch.given(time);
    for (int k = 0; k < patch.n_nodes; ++k) let_in(given[k], k, patch.unit_normals[k], primitives[k]);
    if (eddies) eddies->add(patch, time, primitives);
  }

  /// At the own pressure, or at that of sonic flow if the mass needs more.
  void let_in(const Simd *given, int k, const Simd *unit_normal, Simd *gas) const {
    const std::array<Simd, 3> along = direction(given, unit_normal);
    const Simd momentum = -given[0] / (area * dot(Vec<Simd, 3>(along), *as_vectors<3>(unit_normal)));
    compose(given, k, gas);
    physics.gas->throttle(gas, total_temperature(given), momentum);
    const Simd speed = momentum / physics.gas->density(gas);
    for (int d = 0; d < n_velocities; ++d) gas[velocity + d] = speed * along[d];
  }

  void impose_with_eddies(const BoundaryFlow &flow, Nodes fluxes) {
    const Nodes gas = flow.patch.scratch(fluxes.width());
    physics.to_primitive(flow.inside.averages(), gas);
    map(flow.patch, flow.stages.mean_time(), gas);
    eddies->hold(flow, gas, fluxes);
    clear(fluxes);
    const ConstNodes given = average_of_given(flow);
    for (int k = 0; k < gas.n_nodes(); ++k)
      add_flux(physics.gas->density(gas[k]) * velocity_along(gas[k], flow.patch.normals[k]), total_enthalpy(gas[k]),
               given[k], k, fluxes[k]);
  }

  /// All but the momentum.
  void clear(Nodes fluxes) const {
    fill(fluxes.columns(0, velocity), Simd(0.));
    fill(fluxes.columns(pressure, 1), Simd(0.));
    for (const int v : tracers) fill(fluxes.columns(v, 1), Simd(0.));
  }

  void add_flux(const Simd &mass, const Simd &enthalpy, const Simd *given, int k, Simd *flux) const {
    for (int species = 0; species < velocity; ++species) flux[species] += mass * mass_fraction(given, species);
    flux[pressure] += mass * enthalpy;
    for (std::size_t j = 0; j < tracers.size(); ++j) flux[tracers[j]] += mass * tracer(given, k, j);
  }

  Simd total_enthalpy(const Simd *gas) const {
    return physics.gas->thermal(gas).enthalpy + 0.5 * velocity_along(gas, gas + velocity);
  }

  std::shared_ptr<PointFunction> initial_state;
  double area = 1;
};

const BoundaryRegistration<MassFlowInlet> registration("mass flow inlet");

}  // namespace
}  // namespace crkfr
