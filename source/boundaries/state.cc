// A boundary outside which the state is given: a supersonic inflow, or a far field.
#include "crkfr/boundaries/condition.h"
#include "crkfr/discretisation/bounds.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class GivenState : public BoundaryCondition {
 public:
  GivenState(Keys &keys, const Physics &system) : physics(system) {
    formulas = keys.state("The state outside, in x, y, z, t. None means the initial condition's formula.");
  }

  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override {
    if (const auto breach = find_out_of_bounds(physics.variables, values, slack_of_input))
      return fmt::format("In the state of {} at t = {:.6g}, {}.", patch.describe(breach->lane), time, breach->text);
    physics.to_conserved(values, values);
    const Simd admissible = select(physics.admissible(values), Simd(1.), Simd(0.));
    for (int l = 0; l < lanes; ++l)
      if (lane(admissible, l) == 0)
        return fmt::format("The state of {} is not admissible at t = {:.6g}.", patch.describe(l), time);
    return {};
  }

  void show(const BoundaryFlow &flow, Trace outside) override {
    BoundaryPatch &patch = flow.patch;
    const Tableau &tableau = formulas->uses_time ? *flow.stages.tableau : forward_euler();
    const Nodes flux = patch.scratch(physics.variables.size());
    copy(patch.given(flow.stages.time), outside.states());
    fill(outside.records(), Simd(0.));
    for (int j = 0; j < tableau.n_stages(); ++j) {
      const ConstNodes states = patch.given(flow.stages.time_of(j));
      physics.flux(states, patch.normals, flux);
      accumulate(outside.fluxes(), Simd(tableau.b()[j]), flux);
      accumulate(outside.averages(), Simd(tableau.b()[j]), states);
    }
  }

  Simd frequency(BoundaryPatch &patch, double time) override {
    const Nodes speeds = patch.scratch(1);
    physics.speed(patch.given(time), patch.gradients, speeds);
    Simd fastest(0.);
    for (int k = 0; k < patch.n_nodes; ++k) fastest = max(fastest, *speeds[k]);
    return fastest;
  }

 private:
  const Physics &physics;
};

const BoundaryRegistration<GivenState> registration("state");

}  // namespace
}  // namespace crkfr
