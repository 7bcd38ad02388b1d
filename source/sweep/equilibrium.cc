#include "crkfr/sweep/equilibrium.h"

namespace crkfr {
namespace {

class RateRecorder final : public StageTerm {
 public:
  explicit RateRecorder(BatchArray &target) : rates(target) {}
  void add(const Stage &stage, Prediction &) override { copy(stage.rate, rates[stage.batch]); }

 private:
  BatchArray &rates;
};

}  // namespace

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

EquilibriumRates equilibrium_rates(Discretisation &space) {
  EquilibriumRates rates;
  rates.stage = space.new_state();
  EquilibriumProbe probe(space);
  probe.sweep.terms.add(std::make_unique<RateRecorder>(rates.stage));
  if (space.settings.may_blend()) rates.first_order = probe.whole_rates(1);
  rates.faces = probe.whole_rates(0);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    add_scaled(rates.faces[batch], Simd(-1.), rates.stage[batch], rates.faces[batch]);
  return rates;
}

}  // namespace crkfr
