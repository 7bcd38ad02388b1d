#include "crkfr/sweep/equilibrium.h"

namespace crkfr {

EquilibriumProbe::EquilibriumProbe(Discretisation &space)
    : state({space.equilibrium, {}, {}}), sweep(space, costs, Terms::Purpose::equilibrium) {
  sweep.survey(state, 0);
  state.blending.assign(space.batches.size(), Simd(0.));
  sweep.begin_step(state.survey, 0);
}

BatchArray EquilibriumProbe::whole_rates(double blending) {
  BatchArray rates = sweep.space.new_state();
  sweep.run({{&forward_euler(), 0, 0}, state, rates, 0, blending, [](int) {}});
  return rates;
}

BatchArray EquilibriumProbe::sources() const {
  BatchArray sum = sweep.space.new_state();
  for (const std::unique_ptr<Source> &source : sweep.terms.sources)
    for (int batch = 0; batch < sweep.space.batches.size(); ++batch)
      if (source->acts_on(batch)) accumulate(sum[batch], Simd(1.), source->on_batch(batch, 0, state.u[batch]));
  return sum;
}

}  // namespace crkfr
