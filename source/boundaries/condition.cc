#include "crkfr/boundaries/condition.h"

#include <algorithm>

namespace crkfr {

template <>
std::vector<BoundaryKinds::Kind> &BoundaryKinds::kinds() {
  static std::vector<Kind> registered;
  return registered;
}

void BoundaryCondition::diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes) {
  set_jumps(flow, outside, half_jumps);
  set_penalised_fluxes(flow, half_jumps, fluxes);
}

Nodes BoundaryCondition::average_of_given(const BoundaryFlow &flow) {
  const Tableau &tableau = formulas->uses_time ? *flow.stages.tableau : forward_euler();
  averages.assign(flow.patch.n_nodes * formulas->n_values, Simd(0.));
  const Nodes average(averages.data(), flow.patch.n_nodes, formulas->n_values);
  for (int j = 0; j < tableau.n_stages(); ++j)
    accumulate(average, Simd(tableau.b()[j]), flow.patch.given(flow.stages.time_of(j)));
  return average;
}

void BoundaryCondition::set_jumps(const BoundaryFlow &flow, ConstTrace outside, Nodes jumps) {
  const Discretisation &space = flow.patch.space;
  const Nodes own = flow.patch.scratch(space.physics.n_diffused);
  space.kernels.diffusion->variables(flow.inside.averages(), own);
  space.kernels.diffusion->variables(outside.averages(), space.diffused_part(jumps));
  accumulate(space.diffused_part(jumps), Simd(-1.), own);
}

void BoundaryCondition::set_penalised_fluxes(const BoundaryFlow &flow, ConstNodes half_jumps, Nodes fluxes) {
  const Discretisation &space = flow.patch.space;
  DiffusionKernels &kernels = *space.kernels.diffusion;
  copy(flow.inside.fluxes(kernels.columns), space.diffused_part(fluxes));
  kernels.add_penalty(flow.inside.averages(), space.diffused_part(half_jumps), kernels.lifts(flow.inside),
                      flow.patch.normals, kernels.penalty, space.diffused_part(fluxes), kernels.sites_in(flow.inside));
}

bool acts_on_boundary(const Problem &problem, const PointFunction &formulas) {
  return std::any_of(problem.boundaries.begin(), problem.boundaries.end(),
                     [&](const auto &condition) { return condition->formulas.get() == &formulas; });
}

}  // namespace crkfr
