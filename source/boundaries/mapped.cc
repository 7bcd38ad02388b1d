#include "crkfr/boundaries/mapped.h"

namespace crkfr {

void show_mapped(const BoundaryFlow &flow, const std::function<void(double, Nodes)> &g, Trace outside) {
  const Physics &physics = flow.patch.space.physics;
  const auto map_conserved = [&](double time, ConstNodes states, Nodes mapped) {
    physics.to_primitive(states, mapped);
    g(time, mapped);
    physics.to_conserved(mapped, mapped);
  };
  map_conserved(flow.stages.time, flow.inside.states(), outside.states());
  map_conserved(flow.stages.mean_time(), flow.inside.averages(), outside.averages());

  const Nodes own_flux = flow.patch.scratch(physics.variables.size());
  physics.flux(outside.averages(), flow.patch.normals, outside.fluxes());
  physics.flux(flow.inside.averages(), flow.patch.normals, own_flux);
  accumulate(outside.fluxes(), Simd(-1.), own_flux);
  accumulate(outside.fluxes(), Simd(1.), flow.inside.fluxes());
}

}  // namespace crkfr
