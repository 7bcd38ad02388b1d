#include "crkfr/boundaries/mapped.h"

namespace crkfr {

void MappedBoundary::map_conserved(BoundaryPatch &patch, double time, ConstNodes inside, Nodes outside) {
  physics.to_primitive(inside, outside);
  map(patch, time, outside);
  physics.to_conserved(outside, outside);
}

void MappedBoundary::show(const BoundaryFlow &flow, Trace outside) {
  map_conserved(flow.patch, flow.stages.time, flow.inside.states(), outside.states());
  map_conserved(flow.patch, flow.stages.mean_time(), flow.inside.averages(), outside.averages());

  const Nodes own_flux = flow.patch.scratch(physics.variables.size());
  physics.flux(outside.averages(), flow.patch.normals, outside.fluxes());
  physics.flux(flow.inside.averages(), flow.patch.normals, own_flux);
  accumulate(outside.fluxes(), Simd(-1.), own_flux);
  accumulate(outside.fluxes(), Simd(1.), flow.inside.fluxes());
}

}  // namespace crkfr
